#include "server/web/http/exchange.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/web/http/connection.h"

void pw_http_exchange_free(pw_http_exchange *exchange)
{
    if (exchange->connection) {
        exchange->connection->exchange = NULL;
    }
    pw_http_request_free(&exchange->request);
    pw_buffer_free(&exchange->headers);
    free(exchange);
}

void pw_http_add_header(pw_http_exchange *exchange, const char *name, const char *format, ...)
{
    char value[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    for (char *at = value; *at; at++) {
        if (iscntrl((unsigned char)*at)) {
            *at = ' ';
        }
    }
    pw_buffer_printf(&exchange->headers, "%s: %s\r\n", name, value);
}

static void write_head(pw_http_exchange *exchange, int status, const char *type)
{
    exchange->begun = true;
    if (!exchange->connection) {
        return;
    }
    if (type) {
        pw_http_add_header(exchange, "Content-Type", "%s", type);
    }
    if (!exchange->request.keep_alive) {
        pw_http_add_header(exchange, "Connection", "close");
    }
    pw_buffer_append_text(&exchange->headers, "\r\n");
    pw_http_connection_write_head(exchange->connection, status);
    pw_socket_write(&exchange->connection->socket, exchange->headers.data, exchange->headers.size);
}

static void write_body(pw_http_exchange *exchange, const void *bytes, size_t size)
{
    if (exchange->connection && strcmp(exchange->request.method, "HEAD") != 0) {
        pw_socket_write(&exchange->connection->socket, bytes, size);
    }
}

static void complete(pw_http_exchange *exchange)
{
    pw_http_connection *connection = exchange->connection;
    bool keep_alive = exchange->request.keep_alive;
    pw_http_exchange_free(exchange);
    if (!connection) {
        return;
    }
    if (!keep_alive) {
        pw_http_connection_end(connection);
        return;
    }
    bool sending = pw_socket_backlog(&connection->socket) > 0;
    pw_http_connection_enter(connection, sending ? PW_CONNECTION_SENDING : PW_CONNECTION_IDLE);
    pw_socket_flush(&connection->socket);
}

void pw_http_respond(pw_http_exchange *exchange, int status, const char *type, const void *body,
                     size_t size)
{
    if (status != HTTP_STATUS_NO_CONTENT && status != HTTP_STATUS_NOT_MODIFIED) {
        pw_http_add_header(exchange, "Content-Length", "%zu", size);
    }
    write_head(exchange, status, type);
    write_body(exchange, body, size);
    complete(exchange);
}

void pw_http_begin(pw_http_exchange *exchange, int status, const char *type)
{
    pw_http_add_header(exchange, "Transfer-Encoding", "chunked");
    write_head(exchange, status, type);
}

static void write_chunk(pw_http_exchange *exchange, const void *bytes, size_t size)
{
    char line[24];
    int length = snprintf(line, sizeof line, "%zx\r\n", size);
    write_body(exchange, line, (size_t)length);
    write_body(exchange, bytes, size);
    write_body(exchange, "\r\n", 2);
}

void pw_http_write(pw_http_exchange *exchange, const void *bytes, size_t size)
{
    if (size > 0) { /* an empty chunk would end the body */
        write_chunk(exchange, bytes, size);
    }
}

void pw_http_await_room(pw_http_exchange *exchange, pw_http_room_callback *on_room, void *context)
{
    pw_http_connection *connection = exchange->connection;
    if (!connection || connection->socket.closing) {
        on_room(context, false);
        return;
    }
    pw_http_connection_enter(connection, PW_CONNECTION_ANSWERING);
    if (pw_socket_backlog(&connection->socket) == 0) {
        on_room(context, true);
        return;
    }
    exchange->on_room = on_room;
    exchange->room_context = context;
    pw_socket_flush(&connection->socket);
}

void pw_http_end(pw_http_exchange *exchange)
{
    write_chunk(exchange, "", 0);
    complete(exchange);
}

void pw_http_abandon(pw_http_exchange *exchange)
{
    if (exchange->connection) {
        pw_socket_close(&exchange->connection->socket);
    }
    pw_http_exchange_free(exchange);
}
