/* Private to this folder: one client of the server, from its first byte to its last. */
#ifndef PW_SERVER_WEB_HTTP_CONNECTION_H
#define PW_SERVER_WEB_HTTP_CONNECTION_H

#include <sys/queue.h>

#include "server/web/http/server.h"
#include "server/web/http/socket.h"
#include "server/web/http/websocket.h"

typedef enum {
    PW_CONNECTION_READING,   /* a request has begun, or the first is due */
    PW_CONNECTION_ANSWERING, /* the handler has the exchange */
    PW_CONNECTION_SENDING,   /* the answer is written, and the next request waits for it to leave */
    PW_CONNECTION_IDLE,
    PW_CONNECTION_UPGRADED,
    PW_CONNECTION_ENDING,
} pw_connection_state;

struct pw_http_connection {
    pw_socket socket;
    LIST_ENTRY(pw_http_connection) link;
    pw_http_server *server;
    pw_remote_address peer;
    pw_connection_state state;
    uint64_t entered_ms; /* the loop's time at which the state began, or last made progress */
    pw_http_reader reader;
    pw_buffer unread;
    pw_http_exchange *exchange; /* while answering */
    pw_websocket *websocket;    /* once upgraded */
};

enum {
    PW_HTTP_MAX_LISTENERS = 2
};

typedef struct {
    uv_tcp_t tcp;
    pw_tls_config *tls;
} pw_http_listener;

struct pw_http_server {
    pw_http_settings settings;
    pw_http_statistics statistics;
    uv_timer_t sweep;
    pw_http_listener listeners[PW_HTTP_MAX_LISTENERS];
    size_t listener_count;
    LIST_HEAD(, pw_http_connection) connections;
    size_t references; /* its open handles and connections: it is freed with the last */
};

/* Accepts the listener's waiting client. The connection frees itself when its socket closes. */
pw_http_connection *pw_http_connection_accept(pw_http_server *server, pw_http_listener *listener);

void pw_http_connection_enter(pw_http_connection *connection, pw_connection_state state);

/* Sends what is written and hangs up. */
void pw_http_connection_end(pw_http_connection *connection);

/* Ends a connection that has been in its state for too long. */
void pw_http_connection_check_time(pw_http_connection *connection, uint64_t now_ms);

/* Writes the status line and the headers of every response, but not the empty line. */
void pw_http_connection_write_head(pw_http_connection *connection, int status);

void pw_http_server_forget(pw_http_server *server, pw_http_connection *connection);

void pw_http_exchange_free(pw_http_exchange *exchange);

/* What a connection tells its WebSocket. */
void pw_websocket_on_received(pw_websocket *websocket, const char *bytes, size_t size);
void pw_websocket_on_silence(pw_websocket *websocket);
void pw_websocket_on_closed(pw_websocket *websocket);

#endif
