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
    uint64_t open_in_session;
    int64_t paid_until_ms; /* each message costs some time, and may be paid for only so far ahead */
    int64_t shut_until_ms;
} pw_rate_limiter;

/* Accounts for a message. False if it is turned off, by this message or before it. */
bool pw_rate_limiter_draw(pw_rate_limiter *limiter, const pw_ingest_context *shared,
                          pw_topic_kind kind, size_t size);

/* For a message that the server had asked for. */
void pw_rate_limiter_refund(pw_rate_limiter *limiter, pw_topic_kind kind, size_t size);

bool pw_rate_limiter_is_shut(const pw_rate_limiter *limiter, const pw_ingest_context *shared);

/* Subscribes or unsubscribes as it must, to the gateway's topics of that kind in any ward. */
void pw_rate_limiter_tend(pw_rate_limiter *limiter, pw_ingest_context *shared, const char *gateway,
                          pw_topic_kind kind);
void pw_rate_limiter_close(pw_rate_limiter *limiter, pw_ingest_context *shared, const char *gateway,
                           pw_topic_kind kind);

#endif
