/*
 * The server's end of a WebSocket that carries text. Its connection owns it: it is valid until the
 * `closed` event, which is never raised from inside one of these calls.
 */
#ifndef PW_SERVER_WEB_HTTP_WEBSOCKET_H
#define PW_SERVER_WEB_HTTP_WEBSOCKET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "server/web/http/exchange.h"

enum {
    PW_WEBSOCKET_MAX_MESSAGE = 16 * 1024, /* from a client */
    /* A client this far behind is dropped. It holds the first message about the largest ward. */
    PW_WEBSOCKET_MAX_BACKLOG = 4 * 1024 * 1024,
};

typedef struct pw_websocket pw_websocket;

typedef struct {
    void (*message)(void *context, const char *text, size_t size);
    void (*closed)(void *context);
} pw_websocket_events;

/* Whether the request asks, in proper form, to become a WebSocket. */
bool pw_websocket_is_requested(const pw_http_request *request);

/* Answers such a request. NULL, with no event, if the client has gone. */
pw_websocket *pw_websocket_accept(pw_http_exchange *exchange, const pw_websocket_events *events,
                                  void *context);

/* Messages gather until the next flush, so that many can share one record and one system call. */
void pw_websocket_send(pw_websocket *websocket, const char *text, size_t size);
void pw_websocket_flush(pw_websocket *websocket);

/* The bytes that were sent and have not yet left. */
size_t pw_websocket_backlog(const pw_websocket *websocket);

/* False once either side has begun to close it. */
bool pw_websocket_is_open(const pw_websocket *websocket);

/* Says goodbye after what is already sent. No message is sent or received after it. */
void pw_websocket_close(pw_websocket *websocket, uint16_t code, const char *reason);

#endif
