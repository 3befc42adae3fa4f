/*
 * A TCP connection on a libuv loop, with or without TLS. No call blocks, and handshakes run on the
 * thread pool, so a peer can cost the loop nothing but copying and symmetric ciphers.
 *
 * The owner embeds the struct, and may free it only in or after the `closed` event. No event is
 * ever raised from inside one of these calls.
 */
#ifndef PW_SERVER_WEB_HTTP_SOCKET_H
#define PW_SERVER_WEB_HTTP_SOCKET_H

#include <stdbool.h>
#include <stddef.h>

#include <uv.h>

#include "server/web/http/tls.h"
#include "support/buffer.h"

typedef struct pw_socket pw_socket;

typedef struct {
    void (*received)(pw_socket *socket, const char *bytes, size_t size);
    void (*drained)(pw_socket *socket); /* the system has taken all that was flushed; optional */
    void (*closed)(pw_socket *socket);
} pw_socket_events;

struct pw_socket {
    uv_tcp_t tcp;
    uv_connect_t connect;
    uv_write_t write;
    uv_shutdown_t shutdown;
    uv_work_t handshake;
    const pw_socket_events *events;
    pw_tls *tls;
    pw_tls_status handshake_status;
    pw_buffer arrived; /* not yet decrypted */
    pw_buffer written; /* not yet encrypted */
    pw_buffer queued;  /* as it goes on the wire, behind `sending` */
    pw_buffer sending;
    const char *failure; /* static: why it could not be opened, or NULL */
    bool on_pool;        /* the pool has the session, `arrived` and `queued` */
    bool established;
    bool finishing;
    bool closing;
};

/* From here on, the socket ends only through its `closed` event. */
void pw_socket_init(pw_socket *socket, uv_loop_t *loop, const pw_socket_events *events);

/* Takes the listener's waiting connection. `tls` is NULL for plain text. Closes on failure. */
void pw_socket_accept(pw_socket *socket, uv_stream_t *listener, pw_tls_config *tls);

/* What is written meanwhile goes once it is open. Closes on failure. */
void pw_socket_connect(pw_socket *socket, const struct sockaddr *address, pw_tls_config *tls);

/* Gathers bytes until the next flush. The owner bounds them by watching the backlog. */
void pw_socket_write(pw_socket *socket, const void *bytes, size_t size);
void pw_socket_flush(pw_socket *socket);

/* A flush that `drained` need not follow, which takes one system call instead of two. */
void pw_socket_flush_quietly(pw_socket *socket);

/* The bytes that were written and that the system has not yet taken. */
size_t pw_socket_backlog(const pw_socket *socket);

/*
 * Sends what was written, then ignores the peer until it hangs up. Closing at once could reset the
 * connection, and lose an answer that the peer has not read.
 */
void pw_socket_finish(pw_socket *socket);

/* Drops the connection and whatever is unsent. It may be repeated. */
void pw_socket_close(pw_socket *socket);

#endif
