/*
 * Outgoing POSTs, on a thread of their own and all at once, so that a service which hangs delays
 * no other and never the loop. It follows no redirection. Call it from one thread.
 */
#ifndef PW_SERVER_WEB_PAGING_SENDER_H
#define PW_SERVER_WEB_PAGING_SENDER_H

#include <stdint.h>

#include "support/buffer.h"
#include "support/error.h"

typedef struct pw_http_sender pw_http_sender;

typedef struct {
    int64_t tag;
    long status;       /* HTTP's, or 0 if there was no answer */
    const char *cause; /* static: why there was none */
} pw_post_result;

/* `ca` must outlive it, and is empty for the system's authorities. NULL on failure. */
pw_http_sender *pw_http_sender_start(const char *ca, pw_error *error);

/* Abandons what is under way. Accepts NULL. */
void pw_http_sender_stop(pw_http_sender *sender);

/* Copies its arguments. `headers` are lines, each ended by a newline. One result follows. */
void pw_http_sender_post(pw_http_sender *sender, int64_t tag, const char *url, const char *headers,
                         const pw_buffer *body);

/* False if no result is waiting. */
bool pw_http_sender_take_result(pw_http_sender *sender, pw_post_result *result);

#endif
