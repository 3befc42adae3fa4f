#include "server/web/http/connection.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "support/memory.h"

enum {
    /* A client may send ahead by this much while it is being answered. */
    MAX_UNREAD = PW_HTTP_MAX_HEADERS + PW_HTTP_MAX_BODY,
    PING_AFTER_PARTS = 3, /* a quiet WebSocket is pinged after a third of the idle limit */
};

static pw_http_connection *connection_of(pw_socket *socket)
{
    return PW_CONTAINER_OF(socket, pw_http_connection, socket);
}

static void write_text(pw_http_connection *connection, const char *text)
{
    pw_socket_write(&connection->socket, text, strlen(text));
}

void pw_http_connection_enter(pw_http_connection *connection, pw_connection_state state)
{
    connection->state = state;
    connection->entered_ms = uv_now(connection->socket.tcp.loop);
}

void pw_http_connection_end(pw_http_connection *connection)
{
    pw_http_connection_enter(connection, PW_CONNECTION_ENDING);
    pw_socket_finish(&connection->socket);
}

void pw_http_connection_write_head(pw_http_connection *connection, int status)
{
    time_t now = time(NULL);
    struct tm parts;
    char date[32];
    strftime(date, sizeof date, "%a, %d %b %Y %H:%M:%S GMT", gmtime_r(&now, &parts));
    char lines[128];
    snprintf(lines, sizeof lines, "HTTP/1.1 %d %s\r\nDate: %s\r\n", status,
             http_status_str((enum http_status)status), date);
    write_text(connection, lines);
    write_text(connection, connection->server->settings.headers);
    connection->server->statistics.responses[status / 100]++;
}

/* For what never reached the handler, or never came back. `reason` needs no escaping. */
static void refuse(pw_http_connection *connection, int status, const char *reason)
{
    char body[128];
    int size = snprintf(body, sizeof body, "{\"error\":\"%s\"}", reason);
    char lines[128];
    snprintf(lines, sizeof lines,
             "Content-Type: application/json\r\nContent-Length: %d\r\nConnection: close\r\n\r\n",
             size);
    pw_http_connection_write_head(connection, status);
    write_text(connection, lines);
    write_text(connection, body);
    pw_http_connection_end(connection);
}

static void tell_of_room(pw_http_exchange *exchange, bool open)
{
    pw_http_room_callback *on_room = exchange->on_room;
    exchange->on_room = NULL;
    if (on_room) {
        on_room(exchange->room_context, open);
    }
}

/* Leaves the exchange to its handler, whose answer will go nowhere. */
static void orphan_exchange(pw_http_connection *connection)
{
    pw_http_exchange *exchange = connection->exchange;
    if (exchange) {
        connection->exchange = NULL;
        exchange->connection = NULL;
        tell_of_room(exchange, false);
    }
}

static void hand_over_request(pw_http_connection *connection)
{
    pw_http_exchange *exchange = pw_allocate(sizeof *exchange);
    exchange->request = pw_http_reader_take(&connection->reader);
    exchange->peer = connection->peer;
    exchange->secure = connection->socket.tls != NULL;
    exchange->connection = connection;
    connection->exchange = exchange;
    pw_http_connection_enter(connection, PW_CONNECTION_ANSWERING);
    const pw_http_settings *settings = &connection->server->settings;
    settings->handle(settings->context, exchange);
}

/* Takes one request at most: the next waits until this one's answer has left. */
static void read_unread(pw_http_connection *connection)
{
    if (connection->state == PW_CONNECTION_IDLE && connection->unread.size > 0) {
        pw_http_connection_enter(connection, PW_CONNECTION_READING);
    }
    if (connection->state != PW_CONNECTION_READING) {
        return;
    }
    pw_http_reader *reader = &connection->reader;
    size_t used = 0;
    pw_http_progress progress =
        pw_http_reader_feed(reader, connection->unread.data, connection->unread.size, &used);
    pw_buffer_consume(&connection->unread, used);
    if (progress == PW_HTTP_COMPLETE) {
        hand_over_request(connection);
    } else if (progress == PW_HTTP_REFUSED) {
        refuse(connection, reader->status, reader->reason);
    } else if (reader->awaits_continue) {
        reader->awaits_continue = false;
        write_text(connection, "HTTP/1.1 100 Continue\r\n\r\n");
        pw_socket_flush(&connection->socket);
    }
}

static void on_received(pw_socket *socket, const char *bytes, size_t size)
{
    pw_http_connection *connection = connection_of(socket);
    if (connection->state == PW_CONNECTION_UPGRADED) {
        pw_http_connection_enter(connection, PW_CONNECTION_UPGRADED);
        pw_websocket_on_received(connection->websocket, bytes, size);
    } else if (connection->unread.size + size > MAX_UNREAD) {
        pw_socket_close(socket);
    } else {
        pw_buffer_append(&connection->unread, bytes, size);
        read_unread(connection);
    }
}

static void on_drained(pw_socket *socket)
{
    pw_http_connection *connection = connection_of(socket);
    if (connection->state == PW_CONNECTION_SENDING) {
        pw_http_connection_enter(connection, PW_CONNECTION_IDLE);
        read_unread(connection);
    } else if (connection->exchange) {
        pw_http_connection_enter(connection, PW_CONNECTION_ANSWERING);
        tell_of_room(connection->exchange, true);
    }
}

static void on_closed(pw_socket *socket)
{
    pw_http_connection *connection = connection_of(socket);
    orphan_exchange(connection);
    if (connection->websocket) {
        pw_websocket_on_closed(connection->websocket);
    }
    pw_http_reader_free(&connection->reader);
    pw_buffer_free(&connection->unread);
    pw_http_server_forget(connection->server, connection);
    free(connection);
}

pw_http_connection *pw_http_connection_accept(pw_http_server *server, pw_http_listener *listener)
{
    static const pw_socket_events EVENTS = {on_received, on_drained, on_closed};
    pw_http_connection *connection = pw_allocate(sizeof *connection);
    connection->server = server;
    pw_http_reader_init(&connection->reader);
    pw_socket_init(&connection->socket, listener->tcp.loop, &EVENTS);
    pw_socket_accept(&connection->socket, (uv_stream_t *)&listener->tcp, listener->tls);
    connection->peer = pw_remote_address_of(&connection->socket.tcp);
    pw_http_connection_enter(connection, PW_CONNECTION_READING);
    return connection;
}

static uint64_t time_allowed_ms(const pw_http_connection *connection)
{
    const pw_http_limits *limits = &connection->server->settings.limits;
    switch (connection->state) {
    case PW_CONNECTION_READING:
        return limits->request_ms;
    case PW_CONNECTION_IDLE:
    case PW_CONNECTION_UPGRADED:
        return limits->idle_ms;
    default:
        return limits->answer_ms;
    }
}

void pw_http_connection_check_time(pw_http_connection *connection, uint64_t now_ms)
{
    uint64_t spent_ms = now_ms - connection->entered_ms;
    uint64_t allowed_ms = time_allowed_ms(connection);
    if (spent_ms <= allowed_ms) {
        if (connection->websocket && spent_ms > allowed_ms / PING_AFTER_PARTS) {
            pw_websocket_on_silence(connection->websocket);
        }
    } else if (connection->exchange && !connection->exchange->begun) {
        orphan_exchange(connection);
        refuse(connection, 503, "The server could not answer in time. Try again.");
    } else {
        pw_socket_close(&connection->socket);
    }
}
