#include "server/hospital/hl7/listener.h"

#include <stdlib.h>
#include <string.h>

#include "server/hospital/hl7/adt.h"
#include "server/web/http/address.h"
#include "support/log.h"
#include "support/memory.h"

enum {
    /* Senders hold a connection for days, and may vanish unseen. So the oldest makes way. */
    MAX_CALLERS = 16,
    MAX_BACKLOG = 1024 * 1024,
};

typedef struct pw_hl7_caller {
    pw_socket socket;
    LIST_ENTRY(pw_hl7_caller) link;
    pw_mllp_listener *listener;
    pw_mllp_reader reader;
} caller;

static void answer(caller *from)
{
    pw_mllp_listener *listener = from->listener;
    pw_buffer answers = {0};
    if (pw_hl7_apply_adt(listener->ward, &from->reader, listener->settings->facility, &answers)) {
        listener->accepted++;
    } else {
        listener->refused++;
    }
    if (answers.size > 0) {
        pw_socket_write(&from->socket, answers.data, answers.size);
    }
    pw_buffer_free(&answers);
}

static void on_received(pw_socket *socket, const char *bytes, size_t size)
{
    caller *from = PW_CONTAINER_OF(socket, caller, socket);
    while (pw_mllp_read(&from->reader, &bytes, &size)) {
        answer(from);
    }
    pw_socket_flush(socket);
    if (pw_socket_backlog(socket) > MAX_BACKLOG) {
        pw_socket_close(socket);
    }
}

static void on_closed(pw_socket *socket)
{
    caller *from = PW_CONTAINER_OF(socket, caller, socket);
    LIST_REMOVE(from, link);
    pw_buffer_free(&from->reader.message);
    free(from);
}

static bool is_listed(const char *list, const char *word)
{
    for (list += strspn(list, " ,"); *list; list += strspn(list, " ,")) {
        size_t length = strcspn(list, " ,");
        if (length == strlen(word) && strncmp(list, word, length) == 0) {
            return true;
        }
        list += length;
    }
    return false;
}

static void close_all_but(pw_mllp_listener *listener, size_t kept)
{
    size_t open = 0;
    for (caller *each = LIST_FIRST(&listener->callers); each; each = LIST_NEXT(each, link)) {
        if (!each->socket.closing && ++open > kept) {
            pw_socket_close(&each->socket);
        }
    }
}

static void on_connection(uv_stream_t *tcp, int status)
{
    static const pw_socket_events EVENTS = {.received = on_received, .closed = on_closed};
    if (status < 0) {
        return;
    }
    pw_mllp_listener *listener = PW_CONTAINER_OF(tcp, pw_mllp_listener, tcp);
    caller *from = pw_allocate(sizeof *from);
    from->listener = listener;
    LIST_INSERT_HEAD(&listener->callers, from, link);
    pw_socket_init(&from->socket, tcp->loop, &EVENTS);
    pw_socket_accept(&from->socket, tcp, listener->tls);
    pw_remote_address peer = pw_remote_address_of(&from->socket.tcp);
    if (!is_listed(listener->settings->in.senders, peer.text)) {
        pw_log(PW_LOG_WARNING, "refused ADT from %s, which is not among [adt] senders", peer.text);
        pw_socket_close(&from->socket);
    }
    close_all_but(listener, MAX_CALLERS);
}

bool pw_mllp_listener_open(pw_mllp_listener *listener, uv_loop_t *loop, pw_error *error)
{
    uv_tcp_init(loop, &listener->tcp);
    return pw_address_listen(listener->settings->in.listen, &listener->tcp, on_connection, error);
}

void pw_mllp_listener_close(pw_mllp_listener *listener)
{
    close_all_but(listener, 0);
    uv_close((uv_handle_t *)&listener->tcp, NULL);
}
