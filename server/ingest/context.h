/*
 * What ingest's peers share: the ward's handlers, a way to send, the counts and scratch memory.
 * It is handed the broker and the time, so the code that uses it is tested without either.
 */
#ifndef PW_SERVER_INGEST_CONTEXT_H
#define PW_SERVER_INGEST_CONTEXT_H

#include <stdbool.h>

#include "proto/mqtt/queue.h"
#include "proto/wire/frame.h"
#include "proto/wire/topic.h"
#include "server/ingest/ingest.h"
#include "server/ingest/timeline.h"

typedef struct {
    pw_ingest_handlers handlers;
    /* False if the message cannot be sent now. */
    bool (*post)(void *context, const pw_mqtt_message *message);
    void *post_context;

    pw_instant now;
    uint64_t session; /* counts the connections to a broker */
    bool backlog_paused;
    int fetches_left; /* in this round of the gateways */
    pw_ingest_counts counts;
    pw_delays delays;

    pw_wire_arena arena;
    pw_wire_buffer encoded;
    pw_frame_buffer samples;
} pw_ingest_context;

/* A gateway, as ingest knows it. */
typedef struct {
    char id[PW_ID_SIZE];
    char ward[PW_ID_SIZE]; /* in whose topics it last spoke */
    void *owner;
    int64_t quiet_until_ms[PW_DISPOSITION_COUNT]; /* for the log */
    uint64_t refused[PW_DISPOSITION_COUNT];
} pw_sender;

bool pw_sender_send(pw_ingest_context *shared, const pw_sender *to, pw_topic_kind kind,
                    pw_bytes payload);

/* For what is sent so often that one may be missed. It costs the broker no answer. */
void pw_sender_send_unconfirmed(pw_ingest_context *shared, const pw_sender *to, pw_topic_kind kind,
                                pw_bytes payload);

/* Counts a message. Each kind of refusal is logged with `why`, once a minute for a sender. */
void pw_sender_count(pw_ingest_context *shared, pw_sender *from, pw_disposition disposition,
                     const pw_error *why);

#endif
