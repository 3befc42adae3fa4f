#include "gateway/linux/device_link.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

enum {
    /* Some monitors send their alarms on a second connection. */
    MOST_CONNECTIONS = 1000,
    RETRY_MS = 1000,
    /* A connection that we made is made again after so long with no byte, or three periods. */
    LEAST_IDLE_MS = 10000,
    READ_BYTES = 65536, /* the largest datagram */
    READS_AT_ONCE = 16, /* so that one flooding monitor keeps no other waiting */
    HID_REPORT_BYTES = 64,
    LOG_INTERVAL_MS = 60000,
};

typedef struct {
    pw_device_link *link;
    int descriptor;
    pw_decoder *decoder;      /* NULL until the connection is made */
    pw_device_reader *reader; /* of its latest message; NULL if that was nobody's */
    int64_t read_ms;
    int failure; /* the errno of a write that failed */
} connection;

struct pw_device_link {
    LIST_ENTRY(pw_device_link) next;
    pw_endpoint endpoint;
    LIST_HEAD(, pw_device_reader) readers;
    int listener; /* -1 unless monitors connect to us */
    size_t connection_count;
    connection *connections[MOST_CONNECTIONS];
    int64_t now_ms;
    int64_t poll_due_ms;
    int64_t tick_due_ms;
    int64_t retry_due_ms;
    int64_t log_due_ms;
};

static LIST_HEAD(, pw_device_link) links;

/* Faults */

static void tell_fault(pw_device_link *link, const pw_device_reader *reader, const char *text)
{
    if (link->now_ms >= link->log_due_ms) {
        link->log_due_ms = link->now_ms + LOG_INTERVAL_MS;
        pw_log(PW_LOG_WARNING, "%s: %s", link->endpoint.address, text);
    }
    for (pw_device_reader *each = LIST_FIRST(&link->readers); each; each = LIST_NEXT(each, next)) {
        if (reader == NULL || each == reader) {
            each->fault(each->sink.context, text, each == reader || link->listener < 0);
        }
    }
}

/* What a decoder says */

static pw_device_reader *reader_of(pw_device_link *link, const char *bed)
{
    for (pw_device_reader *each = LIST_FIRST(&link->readers); each; each = LIST_NEXT(each, next)) {
        if (each->bed[0] == '\0') {
            pw_text_copy(each->bed, sizeof each->bed, bed);
        }
        /* At the end of our own cable or connection there is only one monitor. */
        bool is_only = link->listener < 0 && LIST_NEXT(LIST_FIRST(&link->readers), next) == NULL;
        if (strcmp(each->bed, bed) == 0 || (is_only && bed[0] == '\0')) {
            return each;
        }
    }
    return NULL;
}

static void on_message(void *context, const pw_device_message *message)
{
    connection *self = context;
    self->reader = reader_of(self->link, message->bed);
    if (self->reader != NULL) {
        self->reader->sink.message(self->reader->sink.context, message);
    } else if (message->bed[0] != '\0') {
        pw_error error;
        pw_error_set(&error, "a monitor sends as '%s', and no gateway has that [device] bed",
                     message->bed);
        tell_fault(self->link, NULL, error.message);
    }
}

static void on_observation(void *context, const pw_device_message *message,
                           const pw_device_observation *observation)
{
    const pw_device_reader *reader = ((connection *)context)->reader;
    if (reader != NULL) {
        reader->sink.observation(reader->sink.context, message, observation);
    }
}

static void on_wave(void *context, const pw_device_message *message, const pw_device_wave *wave)
{
    const pw_device_reader *reader = ((connection *)context)->reader;
    if (reader != NULL) {
        reader->sink.wave(reader->sink.context, message, wave);
    }
}

static void on_alarm(void *context, const pw_device_message *message, const pw_device_alarm *alarm)
{
    const pw_device_reader *reader = ((connection *)context)->reader;
    if (reader != NULL) {
        reader->sink.alarm(reader->sink.context, message, alarm);
    }
}

static void on_fault(void *context, pw_device_fault fault, const char *text)
{
    (void)fault;
    connection *self = context;
    tell_fault(self->link, self->reader, text);
}

/* What a line has no room for is dropped: every request is renewed. */
static void on_send(void *context, const uint8_t *bytes, size_t size)
{
    connection *self = context;
    uint8_t report[1 + HID_REPORT_BYTES] = {0}; /* hidraw wants a report's number first */
    if (self->link->endpoint.transport == PW_TRANSPORT_HID && size <= HID_REPORT_BYTES) {
        memcpy(report + 1, bytes, size++);
        bytes = report;
    }
    if (write(self->descriptor, bytes, size) < 0 && errno != EAGAIN) {
        self->failure = errno;
    }
}

/* Connections */

static void start_decoder(connection *self)
{
    const pw_device_sink sink = {self,     on_message, on_observation, on_wave,
                                 on_alarm, on_fault,   on_send};
    const pw_endpoint *endpoint = &self->link->endpoint;
    self->decoder = pw_decoder_create(endpoint->driver, endpoint->transport, &sink);
    pw_decoder_tick(self->decoder, self->link->now_ms);
}

static void add_connection(pw_device_link *link, int descriptor)
{
    connection *self = pw_allocate(sizeof *self);
    *self = (connection){.link = link, .descriptor = descriptor, .read_ms = link->now_ms};
    link->connections[link->connection_count++] = self;
    if (link->endpoint.transport != PW_TRANSPORT_TCP_CONNECT) {
        start_decoder(self);
    }
}

static void close_connection(pw_device_link *link, size_t index)
{
    connection *self = link->connections[index];
    if (self->decoder != NULL) {
        pw_decoder_destroy(self->decoder);
    }
    close(self->descriptor);
    free(self);
    link->connections[index] = link->connections[--link->connection_count];
    link->retry_due_ms = link->now_ms + RETRY_MS;
}

static void record_bytes(const connection *self, const uint8_t *bytes, size_t size)
{
    const pw_device_reader *first = LIST_FIRST(&self->link->readers);
    const pw_device_reader *reader = LIST_NEXT(first, next) == NULL ? first : self->reader;
    if (reader != NULL) {
        reader->bytes(reader->sink.context, bytes, size);
    }
}

static bool read_some(connection *self, pw_error *error)
{
    static uint8_t bytes[READ_BYTES];
    for (int i = 0; i < READS_AT_ONCE; i++) {
        ssize_t size = read(self->descriptor, bytes, sizeof bytes);
        if (size < 0) {
            return errno == EAGAIN || PW_FAIL(error, "the link is down: %s", strerror(errno));
        }
        if (size == 0 && self->link->endpoint.transport != PW_TRANSPORT_UDP) {
            return PW_FAIL(error, "the link has closed");
        }
        self->read_ms = self->link->now_ms;
        pw_decoder_feed(self->decoder, bytes, (size_t)size, self->read_ms);
        record_bytes(self, bytes, (size_t)size);
    }
    return true;
}

static bool serve(connection *self, short events, bool ticks, pw_error *error)
{
    const pw_device_link *link = self->link;
    if (self->decoder == NULL && events != 0) {
        socklen_t size = sizeof self->failure;
        getsockopt(self->descriptor, SOL_SOCKET, SO_ERROR, &self->failure, &size);
        if (self->failure == 0) {
            start_decoder(self);
        }
    } else if (events != 0 && !read_some(self, error)) {
        return false;
    }
    if (ticks && self->decoder != NULL) {
        pw_decoder_tick(self->decoder, link->now_ms);
    }
    int64_t idle_ms = link->now_ms - self->read_ms;
    if (link->endpoint.transport == PW_TRANSPORT_TCP_CONNECT && idle_ms > LEAST_IDLE_MS &&
        (self->decoder == NULL || idle_ms > 3 * (int64_t)link->endpoint.driver->period_ms)) {
        return PW_FAIL(error, "the monitor does not answer");
    }
    return self->failure == 0 || PW_FAIL(error, "the link is down: %s", strerror(self->failure));
}

/* When there is no room, the connection that has been quiet for longest makes way. */
static void accept_connections(pw_device_link *link)
{
    for (int i = 0; i < MOST_CONNECTIONS; i++) {
        int descriptor = pw_endpoint_accept(link->listener);
        if (descriptor < 0) {
            return;
        }
        if (link->connection_count == MOST_CONNECTIONS) {
            size_t quietest = 0;
            for (size_t c = 1; c < link->connection_count; c++) {
                bool quieter = link->connections[c]->read_ms < link->connections[quietest]->read_ms;
                quietest = quieter ? c : quietest;
            }
            close_connection(link, quietest);
        }
        add_connection(link, descriptor);
    }
}

static void reconnect(pw_device_link *link)
{
    pw_error error;
    int descriptor = pw_endpoint_open(&link->endpoint, &error);
    link->retry_due_ms = link->now_ms + RETRY_MS;
    if (descriptor >= 0) {
        add_connection(link, descriptor);
    } else {
        tell_fault(link, NULL, error.message);
    }
}

/* A monitor that connects to us may come and go as it likes. Only its silence counts. */
static void lose_connection(pw_device_link *link, size_t index, const pw_error *error)
{
    close_connection(link, index);
    if (link->listener >= 0) {
        return;
    }
    tell_fault(link, NULL, error->message);
    for (pw_device_reader *each = LIST_FIRST(&link->readers); each; each = LIST_NEXT(each, next)) {
        each->broken(each->sink.context);
    }
}

int64_t pw_device_link_poll(pw_device_link *link, int64_t now_ms)
{
    if (now_ms < link->poll_due_ms) {
        return link->poll_due_ms;
    }
    /* All links keep the same beat, so that the process wakes once for them all. */
    link->poll_due_ms = now_ms + PW_DEVICE_POLL_MS - now_ms % PW_DEVICE_POLL_MS;
    link->now_ms = now_ms;
    if (link->listener >= 0) {
        accept_connections(link);
    } else if (link->connection_count == 0 && now_ms >= link->retry_due_ms) {
        reconnect(link);
    }
    struct pollfd watched[MOST_CONNECTIONS];
    for (size_t i = 0; i < link->connection_count; i++) {
        const connection *each = link->connections[i];
        watched[i] = (struct pollfd){each->descriptor, each->decoder != NULL ? POLLIN : POLLOUT, 0};
    }
    size_t count = link->connection_count;
    poll(watched, count, 0);
    bool ticks = now_ms >= link->tick_due_ms;
    link->tick_due_ms = ticks ? now_ms + PW_DECODER_TICK_MS / 2 : link->tick_due_ms;
    for (size_t i = count; i-- > 0;) {
        pw_error error;
        if (!serve(link->connections[i], watched[i].revents, ticks, &error)) {
            lose_connection(link, i, &error);
        }
    }
    return link->poll_due_ms;
}

/* Joining and leaving */

static bool may_share(const pw_device_link *link, const pw_endpoint *endpoint,
                      const pw_device_reader *reader, pw_error *error)
{
    if (link->endpoint.driver != endpoint->driver ||
        link->endpoint.transport != endpoint->transport) {
        return PW_FAIL(error, "another gateway has %s with another driver or transport",
                       endpoint->address);
    }
    for (pw_device_reader *each = LIST_FIRST(&link->readers); each; each = LIST_NEXT(each, next)) {
        if (reader->bed[0] == '\0' || each->bed[0] == '\0' || strcmp(each->bed, reader->bed) == 0) {
            return PW_FAIL(error, "gateways that share %s each need a [device] bed of their own",
                           endpoint->address);
        }
    }
    return true;
}

static pw_device_link *open_link(const pw_endpoint *endpoint, pw_error *error)
{
    bool listens = endpoint->transport == PW_TRANSPORT_TCP_LISTEN;
    int listener = listens ? pw_endpoint_open(endpoint, error) : -1;
    if (listens && listener < 0) {
        return NULL;
    }
    pw_device_link *link = pw_allocate(sizeof *link);
    link->endpoint = *endpoint;
    link->listener = listener;
    LIST_INSERT_HEAD(&links, link, next);
    return link;
}

pw_device_link *pw_device_link_join(const pw_endpoint *endpoint, pw_device_reader *reader,
                                    pw_error *error)
{
    pw_device_link *link = LIST_FIRST(&links);
    while (link != NULL && strcmp(link->endpoint.address, endpoint->address) != 0) {
        link = LIST_NEXT(link, next);
    }
    link = link != NULL ? link : open_link(endpoint, error);
    if (link == NULL || !may_share(link, endpoint, reader, error)) {
        return NULL;
    }
    LIST_INSERT_HEAD(&link->readers, reader, next);
    return link;
}

void pw_device_link_leave(pw_device_link *link, pw_device_reader *reader)
{
    LIST_REMOVE(reader, next);
    for (size_t i = 0; i < link->connection_count; i++) {
        link->connections[i]->reader = NULL;
    }
    if (!LIST_EMPTY(&link->readers)) {
        return;
    }
    while (link->connection_count > 0) {
        if (link->connections[0]->decoder != NULL) {
            pw_decoder_stop(link->connections[0]->decoder);
        }
        close_connection(link, 0);
    }
    if (link->listener >= 0) {
        close(link->listener);
    }
    LIST_REMOVE(link, next);
    free(link);
}
