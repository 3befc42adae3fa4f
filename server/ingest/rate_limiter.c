#include "server/ingest/rate_limiter.h"

enum {
    /* 100 messages a second, or 400 KiB: 25 times as many as a gateway sends, 3 times as much. */
    COST_MS = 10,
    /* Backlog comes fast, and another server may have asked for it. */
    BACKLOG_COST_MS = 1,
    BYTES_PER_MS = 400,
    /* A burst of 500 messages: all that can pile up before a connection is given up. */
    CREDIT_MS = 5000,
    SHUT_MS = 10000,
};

static int64_t cost_ms(pw_topic_kind kind, size_t size)
{
    bool is_backlog = kind == PW_TOPIC_BACKLOG || kind == PW_TOPIC_GONE;
    int64_t least_ms = is_backlog ? BACKLOG_COST_MS : COST_MS;
    int64_t by_size_ms = (int64_t)(size / BYTES_PER_MS);
    return by_size_ms > least_ms ? by_size_ms : least_ms;
}

bool pw_rate_limiter_is_shut(const pw_rate_limiter *limiter, const pw_ingest_context *shared)
{
    return shared->now.monotonic_ms < limiter->shut_until_ms;
}

bool pw_rate_limiter_charge(pw_rate_limiter *limiter, const pw_ingest_context *shared,
                            pw_topic_kind kind, size_t size)
{
    if (pw_rate_limiter_is_shut(limiter, shared)) {
        return false;
    }
    int64_t now_ms = shared->now.monotonic_ms;
    limiter->paid_until_ms =
        (limiter->paid_until_ms > now_ms ? limiter->paid_until_ms : now_ms) + cost_ms(kind, size);
    if (limiter->paid_until_ms > now_ms + CREDIT_MS) {
        limiter->shut_until_ms = now_ms + SHUT_MS;
    }
    return !pw_rate_limiter_is_shut(limiter, shared);
}

void pw_rate_limiter_refund(pw_rate_limiter *limiter, pw_topic_kind kind, size_t size)
{
    limiter->paid_until_ms -= cost_ms(kind, size);
}

static bool ask(pw_ingest_context *shared, pw_mqtt_verb verb, const char *gateway,
                pw_topic_kind kind)
{
    pw_topic filter = pw_topic_make("+", gateway, kind);
    return shared->post(shared->post_context,
                        &(pw_mqtt_message){.verb = verb, .topic = filter.text});
}

void pw_rate_limiter_close(pw_rate_limiter *limiter, pw_ingest_context *shared, const char *gateway,
                           pw_topic_kind kind)
{
    if (limiter->subscribed_in_session == shared->session &&
        ask(shared, PW_MQTT_UNSUBSCRIBE, gateway, kind)) {
        limiter->subscribed_in_session = 0;
    }
}

void pw_rate_limiter_tend(pw_rate_limiter *limiter, pw_ingest_context *shared, const char *gateway,
                          pw_topic_kind kind)
{
    if (pw_rate_limiter_is_shut(limiter, shared)) {
        pw_rate_limiter_close(limiter, shared, gateway, kind);
    } else if (limiter->subscribed_in_session != shared->session &&
               ask(shared, PW_MQTT_SUBSCRIBE, gateway, kind)) {
        limiter->subscribed_in_session = shared->session;
    }
}
