#include "server/web/http/server.h"

#include <stdlib.h>
#include <string.h>

#include "server/web/http/connection.h"
#include "support/memory.h"

enum {
    SWEEP_MS = 500
};

/* The connections leave room for the server's other files under the usual limit of 1024. */
const pw_http_limits pw_http_default_limits = {
    .connections = 900,
    .connections_per_peer = 256,
    .request_ms = 10000,
    .answer_ms = 30000,
    .idle_ms = 60000,
};

static void release(pw_http_server *server)
{
    if (--server->references == 0) {
        free(server);
    }
}

void pw_http_server_forget(pw_http_server *server, pw_http_connection *connection)
{
    LIST_REMOVE(connection, link);
    server->statistics.connections--;
    release(server);
}

static bool has_room_for(const pw_http_server *server, const pw_remote_address *peer)
{
    size_t count = 0;
    size_t from_peer = 0;
    const pw_http_connection *other = NULL;
    LIST_FOREACH(other, &server->connections, link)
    {
        if (!other->socket.closing) {
            count++;
            from_peer += strcmp(other->peer.text, peer->text) == 0;
        }
    }
    const pw_http_limits *limits = &server->settings.limits;
    return count < limits->connections && from_peer < limits->connections_per_peer;
}

static void on_connection(uv_stream_t *tcp, int status)
{
    pw_http_server *server = tcp->data;
    if (status < 0) {
        server->statistics.refused_connections++;
        return;
    }
    pw_http_connection *connection =
        pw_http_connection_accept(server, PW_CONTAINER_OF(tcp, pw_http_listener, tcp));
    if (!has_room_for(server, &connection->peer)) {
        server->statistics.refused_connections++;
        pw_socket_close(&connection->socket);
    }
    LIST_INSERT_HEAD(&server->connections, connection, link);
    server->statistics.connections++;
    server->references++;
}

static void on_sweep(uv_timer_t *timer)
{
    pw_http_server *server = timer->data;
    pw_http_connection *connection = NULL;
    LIST_FOREACH(connection, &server->connections, link)
    {
        pw_http_connection_check_time(connection, uv_now(timer->loop));
    }
}

pw_http_server *pw_http_server_create(uv_loop_t *loop, const pw_http_settings *settings)
{
    pw_http_server *server = pw_allocate(sizeof *server);
    server->settings = *settings;
    server->references = 1;
    uv_timer_init(loop, &server->sweep);
    server->sweep.data = server;
    uv_timer_start(&server->sweep, on_sweep, SWEEP_MS, SWEEP_MS);
    return server;
}

bool pw_http_server_listen(pw_http_server *server, const char *address, pw_tls_config *tls,
                           pw_error *error)
{
    if (server->listener_count == PW_HTTP_MAX_LISTENERS) {
        return PW_FAIL(error, "a server has at most %d addresses", PW_HTTP_MAX_LISTENERS);
    }
    pw_http_listener *listener = &server->listeners[server->listener_count++];
    uv_tcp_init(server->sweep.loop, &listener->tcp);
    listener->tcp.data = server;
    listener->tls = tls;
    server->references++;
    return pw_address_listen(address, &listener->tcp, on_connection, error);
}

void pw_http_server_replace_tls(pw_http_server *server, pw_tls_config *tls)
{
    for (size_t i = 0; i < server->listener_count; i++) {
        if (server->listeners[i].tls) {
            server->listeners[i].tls = tls;
        }
    }
}

pw_http_statistics pw_http_server_statistics(const pw_http_server *server)
{
    return server->statistics;
}

static void on_handle_closed(uv_handle_t *handle)
{
    release(handle->data);
}

void pw_http_server_close(pw_http_server *server)
{
    pw_http_connection *connection = NULL;
    LIST_FOREACH(connection, &server->connections, link)
    {
        pw_socket_close(&connection->socket);
    }
    for (size_t i = 0; i < server->listener_count; i++) {
        uv_close((uv_handle_t *)&server->listeners[i].tcp, on_handle_closed);
    }
    uv_close((uv_handle_t *)&server->sweep, on_handle_closed);
}
