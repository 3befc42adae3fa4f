/* Commands that are on their way to gateways, and the callers who wait for the replies. */
#ifndef PW_SERVER_WARD_SERVICE_PENDING_COMMANDS_H
#define PW_SERVER_WARD_SERVICE_PENDING_COMMANDS_H

#include "server/ingest/ingest.h"
#include "server/ward/service/feed.h"
#include "server/ward/service/queue.h"

enum {
    PW_MAX_AWAITED_REPLIES = 256 /* one more is refused */
};

typedef struct {
    const pw_feed *feed; /* NULL in a free slot */
    uint64_t command_id;
    pw_ward_reply *reply;
    void *context;
} pw_awaited_reply;

/* The loop's, but for `arrived`, which ingest fills. */
typedef struct {
    pw_awaited_reply awaited[PW_MAX_AWAITED_REPLIES];
    pw_queue *arrived;
} pw_awaited_replies;

void pw_replies_init(pw_awaited_replies *replies);
void pw_replies_free(pw_awaited_replies *replies);

/* For a command whose effect is watched for, and not its reply. */
bool pw_send_command(pw_ingest *ingest, const char *gateway_id, pw_command *command,
                     pw_error *error);

/* Sends a command. If this returns true, `awaited.reply` is called once, and later. */
bool pw_replies_send(pw_awaited_replies *replies, pw_ingest *ingest, pw_command *command,
                     pw_awaited_reply awaited, pw_error *error);

/* From ingest's handler. `reply` is NULL if the command has expired. */
void pw_replies_offer(pw_awaited_replies *replies, const pw_feed *feed, uint64_t command_id,
                      const pw_reply *reply);

/* Passes the replies that have come to those who wait for them. */
void pw_replies_collect(pw_awaited_replies *replies);

/* Refuses all that is awaited of a feed, whose gateway will not be heard again. */
void pw_replies_cancel(pw_awaited_replies *replies, const pw_feed *feed, const char *refusal);

#endif
