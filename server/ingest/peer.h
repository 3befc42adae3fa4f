/* One known gateway: sorts its messages, and follows it from one stream to the next. */
#ifndef PW_SERVER_INGEST_PEER_H
#define PW_SERVER_INGEST_PEER_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/mqtt/queue.h"
#include "server/ingest/context.h"
#include "server/ingest/pending_commands.h"
#include "server/ingest/rate_limiter.h"
#include "server/ingest/stream.h"
#include "server/ingest/succession.h"

/* Set the sender's id and owner, and leave the rest zero. */
typedef struct {
    bool at_rest; /* it awaits no reply and lacks no frame, so it may be tended less often */
    pw_sender sender;
    /* The broker may have kept it from long ago, so only a frame makes it the stream's. */
    pw_descriptor announced;
    int64_t describe_due_ms;
    pw_pending_commands commands;
    pw_inbound_stream stream;
    /* One that has ended, and whose last frames are still to be stored. */
    pw_inbound_stream earlier;
    pw_succession succession;
    bool has_duplicate; /* as the ward was last told */
    pw_rate_limiter limiter;
} pw_peer;

void pw_peer_receive(pw_peer *peer, pw_ingest_context *shared, const pw_topic_parts *topic,
                     const pw_mqtt_message *message);

/* Sends whatever is due. */
void pw_peer_tend(pw_peer *peer, pw_ingest_context *shared);

void pw_peer_stored(pw_peer *peer, uint64_t boot_id, pw_range frames);

/* As pw_ingest_command. */
bool pw_peer_command(pw_peer *peer, pw_ingest_context *shared, pw_command *command,
                     int64_t lifetime_ms, pw_error *error);

#endif
