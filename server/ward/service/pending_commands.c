#include "server/ward/service/pending_commands.h"

enum {
    /* Whoever gave a command has looked for its effect by now, and would not expect it later. */
    COMMAND_LIFETIME_MS = 3000,
    /* Saturations drift, so after this long a gateway is better off with plain infrared. */
    RATIOS_LIFETIME_MS = 30000,
};

typedef struct {
    const pw_feed *feed; /* only compared: it may be gone */
    uint64_t command_id;
    bool answered;
    pw_reply_status status;
} gateway_reply;

/* Room for all the replies that are awaited, and for three times as many that are not. */
static const size_t REPLY_QUEUE_BYTES = 4 * sizeof(gateway_reply) * PW_MAX_AWAITED_REPLIES;

void pw_replies_init(pw_awaited_replies *replies)
{
    replies->arrived = pw_queue_create(REPLY_QUEUE_BYTES);
}

void pw_replies_free(pw_awaited_replies *replies)
{
    pw_queue_destroy(replies->arrived);
}

/* With no feed and no id, finds a free slot. */
static pw_awaited_reply *find(pw_awaited_replies *replies, const pw_feed *feed, uint64_t command_id)
{
    for (size_t i = 0; i < PW_MAX_AWAITED_REPLIES; i++) {
        pw_awaited_reply *awaited = &replies->awaited[i];
        if (awaited->feed == feed && awaited->command_id == command_id) {
            return awaited;
        }
    }
    return NULL;
}

bool pw_send_command(pw_ingest *ingest, const char *gateway_id, pw_command *command,
                     pw_error *error)
{
    int64_t lifetime_ms =
        command->kind == PW_COMMAND_CUFF_RATIOS ? RATIOS_LIFETIME_MS : COMMAND_LIFETIME_MS;
    return pw_ingest_command(ingest, gateway_id, command, lifetime_ms, error);
}

bool pw_replies_send(pw_awaited_replies *replies, pw_ingest *ingest, pw_command *command,
                     pw_awaited_reply awaited, pw_error *error)
{
    pw_awaited_reply *slot = find(replies, NULL, 0);
    if (slot == NULL) {
        return PW_FAIL(error, "Too many commands await their gateways. Try again in a moment.");
    }
    if (!pw_send_command(ingest, awaited.feed->gateway_id, command, error)) {
        return false;
    }
    *slot = awaited;
    slot->command_id = command->id;
    return true;
}

void pw_replies_offer(pw_awaited_replies *replies, const pw_feed *feed, uint64_t command_id,
                      const pw_reply *reply)
{
    gateway_reply *queued =
        pw_queue_try_reserve(replies->arrived, sizeof *queued, REPLY_QUEUE_BYTES);
    if (queued == NULL) {
        return;
    }
    *queued = (gateway_reply){.feed = feed, .command_id = command_id};
    if (reply != NULL) {
        queued->answered = true;
        queued->status = reply->status;
    }
    pw_queue_commit(replies->arrived);
}

static void answer(pw_awaited_reply *awaited, const char *refusal)
{
    pw_awaited_reply answered = *awaited;
    *awaited = (pw_awaited_reply){0};
    answered.reply(answered.context, refusal);
}

static void pass_on(pw_awaited_reply *awaited, const gateway_reply *reply)
{
    if (!reply->answered) {
        answer(awaited, "The gateway did not answer in time. Check whether it acted.");
    } else if (reply->status == PW_REPLY_DONE) {
        answer(awaited, NULL);
    } else {
        pw_error refusal;
        pw_error_set(&refusal, "Refused: %s.", pw_reply_describe(reply->status));
        answer(awaited, refusal.message);
    }
}

void pw_replies_collect(pw_awaited_replies *replies)
{
    for (const gateway_reply *reply; (reply = pw_queue_try_peek(replies->arrived)) != NULL;) {
        pw_awaited_reply *awaited = find(replies, reply->feed, reply->command_id);
        if (awaited != NULL && awaited->reply != NULL) {
            pass_on(awaited, reply);
        }
        pw_queue_release(replies->arrived);
    }
}

void pw_replies_cancel(pw_awaited_replies *replies, const pw_feed *feed, const char *refusal)
{
    for (size_t i = 0; i < PW_MAX_AWAITED_REPLIES; i++) {
        if (replies->awaited[i].reply != NULL && replies->awaited[i].feed == feed) {
            answer(&replies->awaited[i], refusal);
        }
    }
}
