#include "server/ingest/context.h"

#include <inttypes.h>

#include "support/log.h"

enum {
    LOG_INTERVAL_MS = 60000
};

static bool publish(pw_ingest_context *shared, pw_mqtt_verb verb, pw_topic topic, pw_bytes payload)
{
    pw_mqtt_message message = {
        .verb = verb, .topic = topic.text, .payload = payload.data, .size = payload.size};
    return shared->post(shared->post_context, &message);
}

bool pw_sender_send(pw_ingest_context *shared, const pw_sender *to, pw_topic_kind kind,
                    pw_bytes payload)
{
    return publish(shared, PW_MQTT_PUBLISH, pw_topic_make(to->ward, to->id, kind), payload);
}

void pw_sender_send_unconfirmed(pw_ingest_context *shared, const pw_sender *to, pw_topic_kind kind,
                                pw_bytes payload)
{
    publish(shared, PW_MQTT_PUBLISH_UNCONFIRMED, pw_topic_make(to->ward, to->id, kind), payload);
}

/* The other refusals come of every reconnection, and mend themselves. */
static bool needs_mending(pw_disposition disposition)
{
    return disposition == PW_DISPOSITION_MALFORMED || disposition == PW_DISPOSITION_OVERSIZED ||
           disposition == PW_DISPOSITION_FLOOD || disposition == PW_DISPOSITION_DUPLICATE;
}

void pw_sender_count(pw_ingest_context *shared, pw_sender *from, pw_disposition disposition,
                     const pw_error *why)
{
    shared->counts.messages[disposition]++;
    if (disposition == PW_DISPOSITION_LIVE || disposition == PW_DISPOSITION_BACKLOG ||
        disposition == PW_DISPOSITION_CONTROL) {
        return;
    }
    from->refused[disposition]++;
    if (shared->now.monotonic_ms >= from->quiet_until_ms[disposition]) {
        from->quiet_until_ms[disposition] = shared->now.monotonic_ms + LOG_INTERVAL_MS;
        pw_log(PW_LOG_WARNING, "gateway %s: message refused as %s (%" PRIu64 " so far): %s",
               from->id, pw_disposition_names[disposition], from->refused[disposition],
               why->message);
        if (needs_mending(disposition) && from->owner && shared->handlers.on_refusal) {
            shared->handlers.on_refusal(from->owner, why->message);
        }
    }
}
