/*
 * A subscription that is turned off for a while when far too much comes through it.
 *
 * A broker queues all of a subscriber's messages in one line, so dropping a flood on arrival would
 * still make every bed wait behind it. All zeros has not subscribed yet.
 */
#ifndef PW_SERVER_INGEST_RATE_LIMITER_H
#define PW_SERVER_INGEST_RATE_LIMITER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "server/ingest/context.h"

typedef struct {
    uint64_t subscribed_in_session;
    int64_t paid_until_ms; /* each message moves it on; too far ahead of now is a flood */
    int64_t shut_until_ms;
} pw_rate_limiter;

/* Accounts for a message. False if the subscription is off, because of it or already. */
bool pw_rate_limiter_charge(pw_rate_limiter *limiter, const pw_ingest_context *shared,
                            pw_topic_kind kind, size_t size);

/* Takes back the charge for a message that the server had asked for. */
void pw_rate_limiter_refund(pw_rate_limiter *limiter, pw_topic_kind kind, size_t size);

bool pw_rate_limiter_is_shut(const pw_rate_limiter *limiter, const pw_ingest_context *shared);

/* Subscribes or unsubscribes as it must, to the gateway's topics of that kind in any ward. */
void pw_rate_limiter_tend(pw_rate_limiter *limiter, pw_ingest_context *shared, const char *gateway,
                          pw_topic_kind kind);
void pw_rate_limiter_close(pw_rate_limiter *limiter, pw_ingest_context *shared, const char *gateway,
                           pw_topic_kind kind);

#endif
