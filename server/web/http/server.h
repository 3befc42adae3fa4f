/* An HTTP/1.1 server on a libuv loop. It knows nothing of routes, users or JSON. */
#ifndef PW_SERVER_WEB_HTTP_SERVER_H
#define PW_SERVER_WEB_HTTP_SERVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <uv.h>

#include "server/web/http/exchange.h"
#include "server/web/http/tls.h"
#include "support/error.h"

typedef struct pw_http_server pw_http_server;

/* A connection beyond a count is closed at once, and one beyond a time within half a second. */
typedef struct {
    size_t connections;
    size_t connections_per_peer;
    uint64_t request_ms; /* for the handshake and first request, or a later one's bytes */
    uint64_t answer_ms;  /* for the handler to answer, or for the client to take a piece */
    uint64_t idle_ms;    /* between requests, or of silence on a WebSocket despite pings */
} pw_http_limits;

extern const pw_http_limits pw_http_default_limits;

typedef struct {
    /* Takes over the exchange, and answers it now or later. */
    void (*handle)(void *context, pw_http_exchange *exchange);
    void *context;
    const char *headers; /* static; for every response, each line ended by CRLF */
    pw_http_limits limits;
} pw_http_settings;

typedef struct {
    size_t connections;
    uint64_t refused_connections;
    uint64_t responses[6]; /* by the status's first digit */
} pw_http_statistics;

pw_http_server *pw_http_server_create(uv_loop_t *loop, const pw_http_settings *settings);

/* `address` is HOST:PORT. `tls` is NULL for plain HTTP, and is borrowed. */
bool pw_http_server_listen(pw_http_server *server, const char *address, pw_tls_config *tls,
                           pw_error *error);

/* For new connections to the secure listeners. Those that are open go on as they are. */
void pw_http_server_replace_tls(pw_http_server *server, pw_tls_config *tls);

pw_http_statistics pw_http_server_statistics(const pw_http_server *server);

/* Drops every connection. The server frees itself as the loop runs on. */
void pw_http_server_close(pw_http_server *server);

#endif
