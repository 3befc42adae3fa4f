#include "server/web/http/websocket.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <mbedtls/base64.h>
#include <mbedtls/md.h>
#include <wslay/wslay.h>

#include "server/web/http/connection.h"
#include "support/memory.h"

/* RFC 6455 fixes all of these. */
#define ACCEPT_SUFFIX "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
enum {
    KEY_LENGTH = 24,
    SHA1_SIZE = 20,
    FINAL_FRAME = 0x80,
    LENGTH_IN_16_BITS = 126,
    LENGTH_IN_64_BITS = 127,
};

struct pw_websocket {
    pw_http_connection *connection;
    wslay_event_context_ptr wslay;
    const pw_websocket_events *events;
    void *context;
    const char *unread; /* only while receiving */
    size_t unread_size;
    bool pinged;
};

bool pw_websocket_is_open(const pw_websocket *websocket)
{
    const pw_http_connection *connection = websocket->connection;
    return connection->state == PW_CONNECTION_UPGRADED && !connection->socket.closing;
}

static void write_bounded(pw_websocket *websocket, const void *bytes, size_t size)
{
    pw_socket *socket = &websocket->connection->socket;
    if (pw_socket_backlog(socket) + size > PW_WEBSOCKET_MAX_BACKLOG) {
        pw_socket_close(socket);
    }
    pw_socket_write(socket, bytes, size);
}

static ssize_t give_input(wslay_event_context_ptr wslay, uint8_t *bytes, size_t size, int flags,
                          void *context)
{
    (void)flags;
    pw_websocket *websocket = context;
    if (websocket->unread_size == 0) {
        wslay_event_set_error(wslay, WSLAY_ERR_WOULDBLOCK);
        return -1;
    }
    size_t taken = size < websocket->unread_size ? size : websocket->unread_size;
    memcpy(bytes, websocket->unread, taken);
    websocket->unread += taken;
    websocket->unread_size -= taken;
    return (ssize_t)taken;
}

/* It always takes everything, so wslay's frames and pw_websocket_send's cannot interleave. */
static ssize_t take_output(wslay_event_context_ptr wslay, const uint8_t *bytes, size_t size,
                           int flags, void *context)
{
    (void)wslay;
    (void)flags;
    write_bounded(context, bytes, size);
    return (ssize_t)size;
}

static void on_message(wslay_event_context_ptr wslay,
                       const struct wslay_event_on_msg_recv_arg *message, void *context)
{
    (void)wslay;
    pw_websocket *websocket = context;
    if (message->opcode == WSLAY_TEXT_FRAME && pw_websocket_is_open(websocket)) {
        const char *text = message->msg ? (const char *)message->msg : "";
        websocket->events->message(websocket->context, text, message->msg_length);
    }
}

static void send_control_frames(pw_websocket *websocket)
{
    if (wslay_event_send(websocket->wslay) != 0) {
        pw_socket_close(&websocket->connection->socket);
    } else if (wslay_event_get_close_sent(websocket->wslay)) {
        pw_http_connection_end(websocket->connection);
    } else {
        pw_websocket_flush(websocket);
    }
}

void pw_websocket_on_received(pw_websocket *websocket, const char *bytes, size_t size)
{
    websocket->pinged = false;
    websocket->unread = bytes;
    websocket->unread_size = size;
    if (wslay_event_recv(websocket->wslay) != 0) {
        pw_socket_close(&websocket->connection->socket);
    } else if (pw_websocket_is_open(websocket)) {
        send_control_frames(websocket);
    }
    websocket->unread_size = 0;
}

void pw_websocket_on_silence(pw_websocket *websocket)
{
    if (pw_websocket_is_open(websocket) && !websocket->pinged) {
        websocket->pinged = true;
        wslay_event_queue_msg(websocket->wslay, &(struct wslay_event_msg){.opcode = WSLAY_PING});
        send_control_frames(websocket);
    }
}

void pw_websocket_on_closed(pw_websocket *websocket)
{
    websocket->events->closed(websocket->context);
    wslay_event_context_free(websocket->wslay);
    free(websocket);
}

bool pw_websocket_is_requested(const pw_http_request *request)
{
    const char *upgrade = pw_http_header(request, "Upgrade");
    const char *version = pw_http_header(request, "Sec-WebSocket-Version");
    const char *key = pw_http_header(request, "Sec-WebSocket-Key");
    return request->upgrade && strcmp(request->method, "GET") == 0 && upgrade && version && key &&
           strcasecmp(upgrade, "websocket") == 0 && strcmp(version, "13") == 0 &&
           strlen(key) == KEY_LENGTH;
}

static void write_acceptance(pw_http_connection *connection, const char *key)
{
    char challenge[KEY_LENGTH + sizeof ACCEPT_SUFFIX];
    snprintf(challenge, sizeof challenge, "%s" ACCEPT_SUFFIX, key);
    unsigned char digest[SHA1_SIZE] = {0};
    mbedtls_md(mbedtls_md_info_from_type(MBEDTLS_MD_SHA1), (const unsigned char *)challenge,
               strlen(challenge), digest);
    unsigned char proof[2 * SHA1_SIZE] = {0};
    size_t proof_length = 0;
    mbedtls_base64_encode(proof, sizeof proof, &proof_length, digest, sizeof digest);

    char lines[160];
    int length = snprintf(
        lines, sizeof lines,
        "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: %s\r\n\r\n", proof);
    pw_http_connection_write_head(connection, HTTP_STATUS_SWITCHING_PROTOCOLS);
    pw_socket_write(&connection->socket, lines, (size_t)length);
    pw_socket_flush(&connection->socket);
}

pw_websocket *pw_websocket_accept(pw_http_exchange *exchange, const pw_websocket_events *events,
                                  void *context)
{
    static const struct wslay_event_callbacks CALLBACKS = {
        .recv_callback = give_input,
        .send_callback = take_output,
        .on_msg_recv_callback = on_message,
    };
    pw_http_connection *connection = exchange->connection;
    pw_websocket *websocket = pw_allocate(sizeof *websocket);
    if (!connection ||
        wslay_event_context_server_init(&websocket->wslay, &CALLBACKS, websocket) != 0) {
        free(websocket);
        pw_http_abandon(exchange);
        return NULL;
    }
    wslay_event_config_set_max_recv_msg_length(websocket->wslay, PW_WEBSOCKET_MAX_MESSAGE);
    websocket->connection = connection;
    websocket->events = events;
    websocket->context = context;

    write_acceptance(connection, pw_http_header(&exchange->request, "Sec-WebSocket-Key"));
    pw_http_exchange_free(exchange);
    connection->websocket = websocket;
    pw_http_connection_enter(connection, PW_CONNECTION_UPGRADED);
    return websocket;
}

/* Framed here because wslay would allocate a copy of every message for every client. */
void pw_websocket_send(pw_websocket *websocket, const char *text, size_t size)
{
    uint8_t head[2 + sizeof(uint64_t)] = {FINAL_FRAME | WSLAY_TEXT_FRAME, (uint8_t)size};
    size_t length_size = 0;
    if (size > UINT16_MAX) {
        head[1] = LENGTH_IN_64_BITS;
        length_size = sizeof(uint64_t);
    } else if (size >= LENGTH_IN_16_BITS) {
        head[1] = LENGTH_IN_16_BITS;
        length_size = sizeof(uint16_t);
    }
    for (size_t i = 0; i < length_size; i++) {
        head[2 + i] = (uint8_t)((uint64_t)size >> 8 * (length_size - 1 - i));
    }
    write_bounded(websocket, head, 2 + length_size);
    write_bounded(websocket, text, size);
}

void pw_websocket_flush(pw_websocket *websocket)
{
    pw_socket_flush_quietly(&websocket->connection->socket);
}

size_t pw_websocket_backlog(const pw_websocket *websocket)
{
    return pw_socket_backlog(&websocket->connection->socket);
}

void pw_websocket_close(pw_websocket *websocket, uint16_t code, const char *reason)
{
    if (pw_websocket_is_open(websocket)) {
        wslay_event_queue_close(websocket->wslay, code, (const uint8_t *)reason, strlen(reason));
        send_control_frames(websocket);
    }
}
