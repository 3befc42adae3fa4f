#include "server/web/http/socket.h"

#include <netinet/tcp.h>
#include <sys/socket.h>

enum {
    READ_SIZE = 16 * 1024, /* one TLS record */
    /* Left alone, the kernel would hide megabytes of stale data from pw_socket_backlog. */
    KERNEL_BACKLOG = 64 * 1024,
};

static uv_stream_t *tcp_of(pw_socket *socket)
{
    return (uv_stream_t *)&socket->tcp;
}

void pw_socket_init(pw_socket *socket, uv_loop_t *loop, const pw_socket_events *events)
{
    *socket = (pw_socket){.events = events};
    uv_tcp_init(loop, &socket->tcp);
    socket->tcp.data = socket;
}

static void on_closed(uv_handle_t *handle)
{
    pw_socket *socket = handle->data;
    pw_tls_destroy(socket->tls);
    pw_buffer_free(&socket->arrived);
    pw_buffer_free(&socket->written);
    pw_buffer_free(&socket->queued);
    pw_buffer_free(&socket->sending);
    socket->events->closed(socket);
}

void pw_socket_close(pw_socket *socket)
{
    socket->closing = true;
    if (!socket->on_pool && !uv_is_closing((uv_handle_t *)&socket->tcp)) {
        uv_close((uv_handle_t *)&socket->tcp, on_closed);
    }
}

/* Sending */

static void send_queued(pw_socket *socket);

static void on_sent(uv_write_t *write, int status)
{
    pw_socket *socket = PW_CONTAINER_OF(write, pw_socket, write);
    pw_buffer_clear(&socket->sending);
    if (status < 0 || socket->closing) {
        pw_socket_close(socket);
        return;
    }
    send_queued(socket);
    if (socket->established && !socket->finishing && socket->sending.size == 0 &&
        socket->events->drained) {
        socket->events->drained(socket);
    }
}

static void send_queued(pw_socket *socket)
{
    if (socket->closing || socket->on_pool || socket->sending.size > 0) {
        return;
    }
    if (socket->queued.size == 0) {
        if (socket->finishing && uv_is_writable(tcp_of(socket))) {
            uv_shutdown(&socket->shutdown, tcp_of(socket), NULL);
        }
        return;
    }
    pw_buffer spare = socket->sending;
    socket->sending = socket->queued;
    socket->queued = spare;
    uv_buf_t bytes = {.base = socket->sending.data, .len = socket->sending.size};
    if (uv_write(&socket->write, tcp_of(socket), &bytes, 1, on_sent) < 0) {
        pw_socket_close(socket);
    }
}

void pw_socket_write(pw_socket *socket, const void *bytes, size_t size)
{
    if (!socket->closing && !socket->finishing) {
        pw_buffer_append(socket->tls ? &socket->written : &socket->queued, bytes, size);
    }
}

/* False if the socket cannot send. */
static bool encrypt_written(pw_socket *socket)
{
    if (socket->closing || !socket->established) {
        return false;
    }
    if (socket->tls && !pw_tls_write(socket->tls, socket->written.data, socket->written.size)) {
        pw_socket_close(socket);
    }
    pw_buffer_clear(&socket->written);
    return !socket->closing;
}

void pw_socket_flush(pw_socket *socket)
{
    if (encrypt_written(socket)) {
        send_queued(socket);
    }
}

void pw_socket_flush_quietly(pw_socket *socket)
{
    if (!encrypt_written(socket)) {
        return;
    }
    if (socket->sending.size == 0 && socket->queued.size > 0) {
        uv_buf_t bytes = {.base = socket->queued.data, .len = socket->queued.size};
        int taken = uv_try_write(tcp_of(socket), &bytes, 1);
        pw_buffer_consume(&socket->queued, taken > 0 ? (size_t)taken : 0);
    }
    send_queued(socket);
}

size_t pw_socket_backlog(const pw_socket *socket)
{
    size_t queued = socket->on_pool ? 0 : socket->queued.size;
    return socket->written.size + queued +
           uv_stream_get_write_queue_size((const void *)&socket->tcp);
}

void pw_socket_finish(pw_socket *socket)
{
    if (socket->closing || socket->finishing) {
        return;
    }
    pw_socket_flush(socket);
    if (socket->tls && socket->established) {
        pw_tls_finish(socket->tls);
    }
    socket->finishing = true;
    send_queued(socket);
}

/* Receiving */

static void start_reading(pw_socket *socket);

static void decrypt_arrived(pw_socket *socket)
{
    char plain[READ_SIZE];
    while (!socket->closing && !socket->finishing) {
        size_t size = sizeof plain;
        pw_tls_status status = pw_tls_read(socket->tls, plain, &size);
        if (status == PW_TLS_NEEDS_INPUT) {
            return;
        }
        if (status == PW_TLS_ENDED) {
            pw_socket_close(socket);
            return;
        }
        socket->events->received(socket, plain, size);
    }
}

static void run_handshake(uv_work_t *work)
{
    pw_socket *socket = PW_CONTAINER_OF(work, pw_socket, handshake);
    socket->handshake_status = pw_tls_handshake(socket->tls);
}

static void after_handshake(uv_work_t *work, int status)
{
    (void)status;
    pw_socket *socket = PW_CONTAINER_OF(work, pw_socket, handshake);
    socket->on_pool = false;
    if (socket->closing) {
        pw_socket_close(socket);
        return;
    }
    start_reading(socket);
    if (socket->handshake_status == PW_TLS_DONE) {
        socket->established = true;
        pw_socket_flush(socket);
        decrypt_arrived(socket);
        return;
    }
    if (socket->handshake_status == PW_TLS_ENDED) {
        socket->failure = pw_tls_failure(socket->tls);
        socket->finishing = true; /* what is queued is the alert that tells the peer why */
    }
    send_queued(socket);
}

static void continue_handshake(pw_socket *socket)
{
    uv_read_stop(tcp_of(socket));
    socket->on_pool = true;
    uv_queue_work(socket->tcp.loop, &socket->handshake, run_handshake, after_handshake);
}

/* Every read is used up before the next, so one buffer serves all the sockets of a loop. */
static void lend_buffer(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    (void)handle;
    (void)suggested;
    static _Thread_local char bytes[READ_SIZE];
    *buffer = uv_buf_init(bytes, sizeof bytes);
}

static void on_read(uv_stream_t *tcp, ssize_t size, const uv_buf_t *buffer)
{
    pw_socket *socket = tcp->data;
    if (size < 0) {
        pw_socket_close(socket);
        return;
    }
    if (size == 0 || socket->finishing) {
        return;
    }
    if (!socket->tls) {
        socket->events->received(socket, buffer->base, (size_t)size);
        return;
    }
    pw_buffer_append(&socket->arrived, buffer->base, (size_t)size);
    if (socket->established) {
        decrypt_arrived(socket);
    } else {
        continue_handshake(socket);
    }
}

static void start_reading(pw_socket *socket)
{
    if (uv_read_start(tcp_of(socket), lend_buffer, on_read) < 0) {
        pw_socket_close(socket);
    }
}

/* Opening */

static void tune(pw_socket *socket)
{
    uv_tcp_nodelay(&socket->tcp, 1);
    uv_os_fd_t descriptor = -1;
    if (uv_fileno((uv_handle_t *)&socket->tcp, &descriptor) == 0) {
        int size = KERNEL_BACKLOG;
        setsockopt(descriptor, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &size, sizeof size);
    }
}

/* False, having closed the socket, if `status` or the TLS session is a failure. */
static bool prepare(pw_socket *socket, int status, pw_tls_config *tls)
{
    if (status == 0 && tls) {
        socket->tls = pw_tls_create(tls, &socket->arrived, &socket->queued);
        status = socket->tls ? 0 : UV_ENOMEM;
    }
    if (status < 0) {
        socket->failure = uv_strerror(status);
        pw_socket_close(socket);
    }
    return status == 0;
}

void pw_socket_accept(pw_socket *socket, uv_stream_t *listener, pw_tls_config *tls)
{
    if (prepare(socket, uv_accept(listener, tcp_of(socket)), tls)) {
        socket->established = !tls;
        tune(socket);
        start_reading(socket);
    }
}

static void on_connected(uv_connect_t *connect, int status)
{
    pw_socket *socket = PW_CONTAINER_OF(connect, pw_socket, connect);
    if (socket->closing || !prepare(socket, status, NULL)) {
        return;
    }
    tune(socket);
    if (socket->tls) {
        continue_handshake(socket);
        return;
    }
    socket->established = true;
    start_reading(socket);
    pw_socket_flush(socket);
}

void pw_socket_connect(pw_socket *socket, const struct sockaddr *address, pw_tls_config *tls)
{
    prepare(socket, uv_tcp_connect(&socket->connect, &socket->tcp, address, on_connected), tls);
}
