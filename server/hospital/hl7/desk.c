#include "server/hospital/hl7/desk.h"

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
    pw_hl7_desk *desk;
    pw_mllp_reader reader;
} caller;

static void answer(caller *from)
{
    pw_hl7_desk *desk = from->desk;
    pw_hl7_writer writer = {0};
    pw_buffer_append_text(&writer.text, PW_MLLP_START);
    if (pw_hl7_apply_adt(desk->ward, &from->reader, desk->settings->facility, &writer)) {
        desk->accepted++;
    } else {
        desk->refused++;
    }
    pw_buffer_append_text(&writer.text, PW_MLLP_END);
    pw_socket_write(&from->socket, writer.text.data, writer.text.size);
    pw_buffer_free(&writer.text);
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

static void close_all_but(pw_hl7_desk *desk, size_t kept)
{
    size_t open = 0;
    for (caller *each = LIST_FIRST(&desk->callers); each; each = LIST_NEXT(each, link)) {
        if (!each->socket.closing && ++open > kept) {
            pw_socket_close(&each->socket);
        }
    }
}

static void on_connection(uv_stream_t *listener, int status)
{
    static const pw_socket_events EVENTS = {.received = on_received, .closed = on_closed};
    if (status < 0) {
        return;
    }
    pw_hl7_desk *desk = PW_CONTAINER_OF(listener, pw_hl7_desk, listener);
    caller *from = pw_allocate(sizeof *from);
    from->desk = desk;
    LIST_INSERT_HEAD(&desk->callers, from, link);
    pw_socket_init(&from->socket, listener->loop, &EVENTS);
    pw_socket_accept(&from->socket, listener, desk->tls);
    pw_peer peer = pw_peer_of(&from->socket.tcp);
    if (!is_listed(desk->settings->in.senders, peer.text)) {
        pw_log(PW_LOG_WARNING, "refused ADT from %s, which is not among [adt] senders", peer.text);
        pw_socket_close(&from->socket);
    }
    close_all_but(desk, MAX_CALLERS);
}

bool pw_hl7_desk_open(pw_hl7_desk *desk, uv_loop_t *loop, pw_error *error)
{
    uv_tcp_init(loop, &desk->listener);
    return pw_address_listen(desk->settings->in.listen, &desk->listener, on_connection, error);
}

void pw_hl7_desk_close(pw_hl7_desk *desk)
{
    close_all_but(desk, 0);
    uv_close((uv_handle_t *)&desk->listener, NULL);
}
