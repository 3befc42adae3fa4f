/*
 * One request and its answer.
 *
 * The handler owns the exchange until it calls pw_http_respond, pw_http_end, pw_http_abandon or
 * pw_websocket_accept, which free it. That holds even if the client leaves first, in which case
 * the answer goes nowhere, so a handler never has to ask.
 */
#ifndef PW_SERVER_WEB_HTTP_EXCHANGE_H
#define PW_SERVER_WEB_HTTP_EXCHANGE_H

#include <stdbool.h>
#include <stddef.h>

#include "server/web/http/address.h"
#include "server/web/http/request.h"

typedef struct pw_http_connection pw_http_connection;

/* `open` is false if the client has gone. */
typedef void pw_http_room_callback(void *context, bool open);

typedef struct {
    pw_http_request request;
    pw_remote_address peer;
    bool secure; /* it came over TLS */
    /* The rest is private. */
    pw_http_connection *connection; /* NULL once the client has gone */
    pw_buffer headers;
    bool begun;
    pw_http_room_callback *on_room;
    void *room_context;
} pw_http_exchange;

/* Control characters in the value become spaces, so that it cannot add a header of its own. */
void pw_http_add_header(pw_http_exchange *exchange, const char *name, const char *format, ...)
    PW_PRINTF(3, 4);

/* Sends a whole answer. `type` is NULL if there is no body. */
void pw_http_respond(pw_http_exchange *exchange, int status, const char *type, const void *body,
                     size_t size);

/*
 * A long answer in constant memory: begin, then write a piece and wait for room, by turns, then
 * end. If it cannot be completed, abandon it, and the client sees that it was cut short.
 */
void pw_http_begin(pw_http_exchange *exchange, int status, const char *type);
void pw_http_write(pw_http_exchange *exchange, const void *bytes, size_t size);
void pw_http_end(pw_http_exchange *exchange);
void pw_http_abandon(pw_http_exchange *exchange);

/* Calls back once, when what was written has left or the client has. That may be at once. */
void pw_http_await_room(pw_http_exchange *exchange, pw_http_room_callback *on_room, void *context);

#endif
