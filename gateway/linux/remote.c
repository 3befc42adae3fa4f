#include "gateway/linux/remote.h"

#include <stdlib.h>

#include "gateway/linux/port.h"
#include "proto/serial/line.h"
#include "proto/serial/packet.h"
#include "proto/wire/frame.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

enum {
    POLL_MS = 10,
    HELLO_INTERVAL_MS = 500,
    MOST_FRAMES_FILLED = 60 * PW_FRAMES_PER_S,
    /*
     * A frame is stamped as it arrives, but at most so long after the one before. Frames that lay
     * in a buffer thus stay old, while a sample clock that is too slow still shows.
     */
    LONGEST_FRAME_MS = 260,
    COMPLAINT_INTERVAL_MS = 60000,
    READ_BYTES = 4096,
};

typedef enum {
    GREETING,
    DESCRIBED,
    STREAMING,
} stage;

typedef struct {
    pw_sample_source source;
    pw_port port;
    pw_line_reader reader;
    uint8_t received[PW_PACKET_MAX_BYTES + PW_LINE_CRC_BYTES];
    int64_t complaint_due_ms;
    int64_t loss_log_due_ms;

    stage stage;
    uint64_t boot_id;
    int64_t hello_due_ms;
    pw_descriptor descriptor;
    uint64_t next_sequence;
    int64_t last_ended_ms;
    pw_frame_buffer buffer;
} remote;

static void complain(remote *self, int64_t *due_ms, const char *complaint)
{
    if (pw_monotonic_ms() >= *due_ms) {
        *due_ms = pw_monotonic_ms() + COMPLAINT_INTERVAL_MS;
        pw_log(PW_LOG_WARNING, "%s: %s", self->port.path, complaint);
    }
}

static void send_packet(remote *self, pw_packet *packet)
{
    uint8_t bytes[PW_PACKET_MAX_COMMAND_BYTES];
    uint8_t line[PW_LINE_BOUND(sizeof bytes)];
    packet->boot_id = self->boot_id;
    pw_bytes written = {bytes, pw_packet_write(packet, bytes, sizeof bytes)};
    pw_port_write(&self->port, (pw_bytes){line, pw_line_wrap(written, line, sizeof line)});
}

static void restart(remote *self)
{
    self->stage = GREETING;
    self->boot_id = pw_uplink_new_boot_id();
    self->source.link_is_cut = false;
}

/* By way of the wire's format, so that it is checked just as the server will check it. */
static void take_descriptor(remote *self, pw_descriptor *descriptor)
{
    pw_wire_buffer buffer;
    pw_error error;
    descriptor->boot_id = self->boot_id;
    if (pw_descriptor_decode(pw_descriptor_encode(descriptor, &buffer), &self->descriptor,
                             &error)) {
        self->stage = DESCRIBED;
    } else {
        pw_error_prefix(&error, "the firmware's descriptor");
        complain(self, &self->complaint_due_ms, error.message);
    }
}

static void fill_gap(remote *self, pw_uplink *uplink, uint64_t until, int64_t frame_ms)
{
    complain(self, &self->loss_log_due_ms,
             "frames were lost on the line and are marked as missing; check the cable");
    int32_t missing[PW_MAX_FRAME_SAMPLES];
    for (size_t i = 0; i < PW_MAX_FRAME_SAMPLES; i++) {
        missing[i] = PW_SAMPLE_MISSING;
    }
    pw_frame frame;
    for (size_t c = 0; c < PW_MAX_CHANNELS; c++) {
        frame.samples[c] = missing;
    }
    for (frame.sequence = self->next_sequence; frame.sequence < until; frame.sequence++) {
        self->last_ended_ms += frame_ms;
        pw_uplink_put(uplink, &frame, self->last_ended_ms);
    }
}

static void take_frame(remote *self, pw_uplink *uplink, pw_packet *packet)
{
    uint64_t sequence = packet->frame.sequence;
    if (!pw_packet_unpack(packet, &self->descriptor.layout, self->buffer.samples)) {
        complain(self, &self->complaint_due_ms, "a frame does not match the firmware's descriptor");
        return;
    }
    if (self->stage == DESCRIBED) {
        self->stage = STREAMING;
        self->next_sequence = sequence;
        self->last_ended_ms = pw_monotonic_ms();
        pw_uplink_begin(uplink, &self->descriptor, sequence);
    }
    if (sequence - self->next_sequence > MOST_FRAMES_FILLED) {
        restart(self);
        return;
    }
    int64_t frames = (int64_t)(sequence - self->next_sequence) + 1;
    int64_t frame_ms = (pw_monotonic_ms() - self->last_ended_ms) / frames;
    frame_ms = frame_ms < LONGEST_FRAME_MS ? frame_ms : LONGEST_FRAME_MS;
    if (frames > 1) {
        fill_gap(self, uplink, sequence, frame_ms);
    }
    self->last_ended_ms += frame_ms;
    self->next_sequence = sequence + 1;
    self->source.link_is_cut = packet->link_is_cut;
    pw_uplink_put(uplink, &packet->frame, self->last_ended_ms);
}

static void take_packet(remote *self, pw_uplink *uplink, pw_bytes bytes)
{
    pw_descriptor descriptor = {0};
    pw_packet packet = {.descriptor = &descriptor};
    if (!pw_packet_read(bytes, &packet)) {
        complain(self, &self->complaint_due_ms,
                 "a packet is not understood; load the firmware of this version");
    } else if (packet.boot_id != self->boot_id) {
        if (self->stage != GREETING) {
            pw_log(PW_LOG_WARNING, "%s: the firmware has restarted", self->port.path);
            restart(self);
        }
    } else if (packet.kind == PW_PACKET_DESCRIPTOR && self->stage == GREETING) {
        take_descriptor(self, &descriptor);
    } else if (packet.kind == PW_PACKET_FRAME && self->stage != GREETING) {
        take_frame(self, uplink, &packet);
    } else if (packet.kind == PW_PACKET_REPLY) {
        pw_uplink_reply(uplink, &packet.reply);
    }
}

static int64_t step(pw_sample_source *source, pw_uplink *uplink)
{
    remote *self = PW_CONTAINER_OF(source, remote, source);
    uint8_t bytes[READ_BYTES];
    size_t count = pw_port_read(&self->port, bytes, sizeof bytes);
    for (size_t i = 0; i < count; i++) {
        pw_bytes packet;
        pw_line_result result = pw_line_push(&self->reader, bytes[i], &packet);
        if (result == PW_LINE_PACKET) {
            take_packet(self, uplink, packet);
        } else if (result == PW_LINE_DAMAGED) {
            complain(self, &self->complaint_due_ms,
                     "a packet is damaged; check the cable and [serial] baud");
        }
    }
    int64_t now_ms = pw_monotonic_ms();
    if (self->stage == GREETING && now_ms >= self->hello_due_ms) {
        self->hello_due_ms = now_ms + HELLO_INTERVAL_MS;
        send_packet(self, &(pw_packet){.kind = PW_PACKET_HELLO});
    }
    return now_ms + POLL_MS;
}

static void obey(pw_sample_source *source, pw_uplink *uplink, const pw_command *command)
{
    (void)uplink;
    send_packet(PW_CONTAINER_OF(source, remote, source),
                &(pw_packet){.kind = PW_PACKET_COMMAND, .command = *command});
}

static void close_remote(pw_sample_source *source)
{
    remote *self = PW_CONTAINER_OF(source, remote, source);
    pw_command stop = {
        .id = pw_uplink_new_boot_id(),
        .boot_id = self->boot_id,
        .expires_sequence = self->next_sequence + MOST_FRAMES_FILLED,
        .kind = PW_COMMAND_CUFF_STOP,
    };
    send_packet(self, &(pw_packet){.kind = PW_PACKET_COMMAND, .command = stop});
    pw_port_close(&self->port);
    free(self);
}

pw_sample_source *pw_remote_open(const char *path, int64_t baud, pw_error *error)
{
    remote *self = pw_allocate(sizeof *self);
    self->source = (pw_sample_source){.step = step, .obey = obey, .close = close_remote};
    self->reader = (pw_line_reader){.memory = self->received, .capacity = sizeof self->received};
    pw_text_copy(self->port.path, sizeof self->port.path, path);
    self->port.baud = baud;
    restart(self);
    if (!pw_port_open(&self->port, error)) {
        free(self);
        return NULL;
    }
    return &self->source;
}
