#include "tests/bench/ward/trunk.h"

#include <stdio.h>
#include <string.h>

#include "proto/wire/control.h"
#include "proto/wire/descriptor.h"
#include "proto/wire/frame.h"
#include "proto/wire/topic.h"
#include "support/file.h"

/* The first bytes of MQTT 3.1.1's packets. */
enum {
    CONNECT = 0x10,
    PUBLISH = 0x30,
    PUBLISH_AT_QOS_1 = 0x32,
    RETAIN = 0x01,
    SUBSCRIBE = 0x82,
    SUBACK = 0x90,
};

enum {
    BOOT_ID = 1,
    LENGTH_GOES_ON = 0x80,
    /* A prime, so that the beds of one tape are all at different places in it. */
    TAPE_STRIDE_S = 7,
};

/* Writing */

static void put_head(trunk *self, uint8_t type, size_t length)
{
    uint8_t head[5] = {type};
    size_t size = 1;
    for (; length >= LENGTH_GOES_ON; length >>= 7) {
        head[size++] = (uint8_t)(length | LENGTH_GOES_ON);
    }
    head[size++] = (uint8_t)length;
    pw_socket_write(&self->socket, head, size);
}

static void put_word(trunk *self, size_t word)
{
    pw_socket_write(&self->socket, (uint8_t[]){(uint8_t)(word >> 8), (uint8_t)word}, 2);
}

static void put_text(trunk *self, const char *text)
{
    put_word(self, strlen(text));
    pw_socket_write(&self->socket, text, strlen(text));
}

static void put_packet_id(trunk *self)
{
    self->packet_id = (uint16_t)(self->packet_id % UINT16_MAX + 1);
    put_word(self, self->packet_id);
}

static pw_topic topic_of(const trunk *self, size_t bed, pw_topic_kind kind)
{
    char ward[PW_ID_SIZE];
    char gateway[PW_ID_SIZE];
    snprintf(ward, sizeof ward, "ward-%zu", bed % self->load->ward_count);
    snprintf(gateway, sizeof gateway, LOAD_ID_PREFIX "%zu", bed);
    return pw_topic_make(ward, gateway, kind);
}

static void subscribe(trunk *self, size_t bed)
{
    pw_topic filter = topic_of(self, bed, PW_TOPIC_ALL_DOWN);
    const uint8_t qos = 0;
    put_head(self, SUBSCRIBE, 2 + 2 + strlen(filter.text) + sizeof qos);
    put_packet_id(self);
    put_text(self, filter.text);
    pw_socket_write(&self->socket, &qos, sizeof qos);
    self->subscriptions_awaited++;
}

static void publish(trunk *self, size_t bed, pw_topic_kind kind, pw_bytes payload)
{
    pw_topic topic = topic_of(self, bed, kind);
    put_head(self, kind == PW_TOPIC_DESCRIPTOR ? PUBLISH_AT_QOS_1 | RETAIN : PUBLISH_AT_QOS_1,
             2 + strlen(topic.text) + 2 + payload.size);
    put_text(self, topic.text);
    put_packet_id(self);
    pw_socket_write(&self->socket, payload.data, payload.size);
    self->load->tally.published_bytes += strlen(topic.text) + payload.size;
    pw_socket_flush_quietly(&self->socket);
}

static const tape *tape_of(const trunk *self, size_t bed)
{
    return &self->load->tapes[bed % LOAD_TAPES];
}

static void publish_descriptor(trunk *self, size_t bed)
{
    int64_t started_ms = (int64_t)load_due_ms(self->load, bed, 0) - PW_FRAME_MS;
    pw_descriptor descriptor = {.boot_id = BOOT_ID,
                                .started_ms = self->load->began_wall_ms + started_ms,
                                .layout = tape_of(self, bed)->layout,
                                .simulated = true};
    pw_wire_buffer buffer;
    publish(self, bed, PW_TOPIC_DESCRIPTOR, pw_descriptor_encode(&descriptor, &buffer));
}

static void publish_frame(trunk *self, size_t bed, uint64_t sequence, pw_topic_kind kind)
{
    const tape *played = tape_of(self, bed);
    pw_frame frame = tape_play(played, (unsigned)(bed * TAPE_STRIDE_S % TAPE_S), sequence);
    uint64_t stored_until = self->load->beds[bed].stored_until;
    pw_frame_stamp stamp = {.boot_id = BOOT_ID,
                            .clock_ms = (int64_t)(sequence + 1) * PW_FRAME_MS,
                            .oldest_kept = stored_until < sequence ? stored_until : sequence};
    pw_wire_buffer buffer;
    publish(self, bed, kind, pw_frame_encode(&frame, &stamp, &played->layout, &buffer));
}

void trunk_send_frame(trunk *self, size_t bed)
{
    uint64_t sequence = self->load->beds[bed].frames_sent++;
    if (sequence == 0) {
        publish_descriptor(self, bed);
    }
    publish_frame(self, bed, sequence, PW_TOPIC_FRAME);
    self->load->tally.frames++;
}

/* Reading */

static void take_message(trunk *self, const uint8_t *body, size_t size)
{
    pw_topic topic;
    size_t topic_size = (size_t)body[0] << 8 | body[1];
    snprintf(topic.text, sizeof topic.text, "%.*s", (int)topic_size, (const char *)body + 2);
    pw_bytes payload = {body + 2 + topic_size, size - 2 - topic_size};
    pw_topic_parts parts;
    size_t bed;
    if (!pw_topic_parse(topic.text, &parts) || !load_find_bed(self->load, parts.gateway, &bed)) {
        load_fail("a message came on %s", topic.text);
    }
    pw_error error;
    pw_ack ack;
    pw_frame_span fetch;
    if (parts.kind == PW_TOPIC_DESCRIBE) {
        publish_descriptor(self, bed);
    } else if (parts.kind == PW_TOPIC_ACK && pw_ack_decode(payload, &ack, &error)) {
        self->load->beds[bed].stored_until = ack.stored_until;
    } else if (parts.kind == PW_TOPIC_FETCH && pw_frame_span_decode(payload, &fetch, &error)) {
        for (uint64_t sequence = fetch.first; sequence < fetch.end; sequence++) {
            publish_frame(self, bed, sequence, PW_TOPIC_BACKLOG);
        }
    }
}

/* Returns the size of the packet, or 0 if not all of it has come. */
static size_t take_packet(trunk *self, const uint8_t *bytes, size_t size)
{
    size_t length = 0;
    size_t head = 1;
    for (bool goes_on = true; goes_on; head++) {
        if (head >= size) {
            return 0;
        }
        length |= (size_t)(bytes[head] & (LENGTH_GOES_ON - 1)) << 7 * (head - 1);
        goes_on = bytes[head] & LENGTH_GOES_ON;
    }
    if (size - head < length) {
        return 0;
    }
    if (bytes[0] == PUBLISH) {
        take_message(self, bytes + head, length);
    } else if (bytes[0] == SUBACK) {
        self->subscriptions_awaited--;
    }
    return head + length;
}

static void on_received(pw_socket *socket, const char *bytes, size_t size)
{
    trunk *self = PW_CONTAINER_OF(socket, trunk, socket);
    pw_buffer_append(&self->unread, bytes, size);
    const uint8_t *unread = (const uint8_t *)self->unread.data;
    size_t at = 0;
    for (size_t taken; (taken = take_packet(self, unread + at, self->unread.size - at)) > 0;) {
        at += taken;
    }
    pw_buffer_consume(&self->unread, at);
}

static void on_closed(pw_socket *socket)
{
    load_fail("the broker's connection ended: %s", socket->failure ? socket->failure : "by it");
}

void trunk_open(trunk *self, load *owner, size_t first_bed, int port)
{
    static const pw_socket_events EVENTS = {.received = on_received, .closed = on_closed};
    /* A clean session, a minute's keep-alive, and an id that the broker replaces. */
    static const uint8_t HELLO[] = {0, 4, 'M', 'Q', 'T', 'T', 4, 2, 0, 60, 0, 1, 'x'};
    *self = (trunk){.load = owner};
    pw_socket_init(&self->socket, owner->loop, &EVENTS);
    pw_path stem =
        pw_path_format("%s/gateways/" LOAD_ID_PREFIX "%zu/gateway", owner->folder, first_bed);
    load_connect(owner, &self->socket, port, stem.text);
    put_head(self, CONNECT, sizeof HELLO);
    pw_socket_write(&self->socket, HELLO, sizeof HELLO);
    for (size_t bed = first_bed; bed < owner->bed_count; bed += LOAD_TRUNKS) {
        subscribe(self, bed);
    }
}
