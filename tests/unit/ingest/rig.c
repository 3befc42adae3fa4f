#include "tests/unit/ingest/rig.h"

#include <stdlib.h>
#include <string.h>

#include "tests/unit/unit.h"

enum {
    RATE_HZ = 100,
    ROUND_MS = 50,
};

static void on_stream(void *owner, const pw_descriptor *descriptor)
{
    rig *self = owner;
    assert_int_equal(descriptor->boot_id, self->descriptor.boot_id);
    self->streams++;
}

static bool on_frame(void *owner, const pw_arrival *arrival)
{
    rig *self = owner;
    uint64_t sequence = arrival->frame.sequence;
    assert_in_range(sequence, 0, RIG_MOST_FRAMES - 1);
    assert_int_equal(arrival->frame.samples[0][0], sequence);
    if (!arrival->live && self->refuses_backlog) {
        return false;
    }
    assert_false(arrival->live && arrival->foreign);
    self->foreign_taken += arrival->foreign;
    if (arrival->descriptor->boot_id != self->descriptor.boot_id) {
        assert_false(arrival->live);
        self->earlier_taken++;
        self->earlier_time_ms = arrival->time_ms;
        return true;
    }
    self->times_taken[sequence]++;
    self->was_live[sequence] = arrival->live;
    self->time_ms[sequence] = arrival->time_ms;
    return true;
}

static void on_wrong_rate(void *owner, bool wrong)
{
    ((rig *)owner)->wrong_rate = wrong;
}

static void on_duplicate(void *owner, bool duplicate)
{
    ((rig *)owner)->has_duplicate = duplicate;
}

static void on_reply(void *owner, uint64_t command_id, const pw_reply *reply)
{
    rig *self = owner;
    assert_true(!reply || reply->id == command_id);
    self->replies += reply != NULL;
    self->unanswered += reply == NULL;
}

static bool post(void *context, const pw_mqtt_message *message)
{
    rig *self = context;
    if (message->verb != PW_MQTT_PUBLISH) {
        assert_string_equal(message->topic, "pulseward/v1/+/bed-1/up/#");
        self->subscribed = message->verb == PW_MQTT_SUBSCRIBE;
        return true;
    }
    pw_bytes payload = {message->payload, message->size};
    pw_topic_parts parts;
    pw_error error;
    assert_true(pw_topic_parse(message->topic, &parts));
    assert_string_equal(parts.ward, "icu");
    if (self->link_is_down) {
        return true;
    }
    if (parts.kind == PW_TOPIC_ACK) {
        assert_true(pw_ack_decode(payload, &self->ack, &error));
        if (self->ack.boot_id == self->descriptor.boot_id) {
            self->oldest_kept = self->ack.stored_until;
        }
    } else if (parts.kind == PW_TOPIC_FETCH) {
        assert_true(pw_frame_span_decode(payload, &self->fetch, &error));
        self->fetches++;
    } else if (parts.kind == PW_TOPIC_COMMAND) {
        assert_true(pw_command_decode(payload, &self->last_command, &error));
        self->commands++;
    } else {
        assert_int_equal(parts.kind, PW_TOPIC_DESCRIBE);
        self->describes++;
    }
    return true;
}

int rig_setup(void **state)
{
    rig *self = calloc(1, sizeof *self);
    if (!self) {
        return -1;
    }
    self->shared.handlers =
        (pw_ingest_handlers){on_stream, on_frame, on_wrong_rate, on_reply, on_duplicate, NULL};
    self->shared.session = 1;
    self->shared.post = post;
    self->shared.post_context = self;
    self->shared.now = (pw_instant){5000, 1700000000000};
    self->peer.sender = (pw_sender){.id = "bed-1", .owner = self};
    self->descriptor.boot_id = 1;
    self->descriptor.machine_id = 1;
    self->descriptor.started_ms = self->shared.now.wall_ms;
    self->descriptor.layout.count = 1;
    self->descriptor.layout.channels[0] =
        (pw_channel){.role = PW_ROLE_PLETH, .rate_hz = RATE_HZ, .scale = 1};
    self->clock_ms_per_frame = PW_FRAME_MS;
    self->real_ms_per_frame = PW_FRAME_MS;
    *state = self;
    return rig_describe(self) == PW_DISPOSITION_CONTROL ? 0 : -1;
}

int rig_teardown(void **state)
{
    free(*state);
    return 0;
}

pw_disposition rig_send(rig *self, pw_topic_kind kind, pw_bytes payload, bool retained)
{
    pw_ingest_counts before = self->shared.counts;
    pw_peer_receive(
        &self->peer, &self->shared, &(pw_topic_parts){"icu", "bed-1", kind},
        &(pw_mqtt_message){PW_MQTT_PUBLISH, "a/topic", payload.data, payload.size, retained});
    pw_disposition disposition = 0;
    while (disposition < PW_DISPOSITION_COUNT &&
           self->shared.counts.messages[disposition] == before.messages[disposition]) {
        disposition++;
    }
    return disposition;
}

pw_disposition rig_describe(rig *self)
{
    pw_wire_buffer buffer;
    return rig_send(self, PW_TOPIC_DESCRIPTOR, pw_descriptor_encode(&self->descriptor, &buffer),
                    true);
}

static pw_bytes encode(rig *self, uint64_t boot_id, uint64_t sequence)
{
    static pw_wire_buffer buffer;
    int32_t samples[RATE_HZ / PW_FRAMES_PER_S] = {(int32_t)sequence};
    pw_frame_stamp stamp = {
        .boot_id = boot_id,
        .clock_ms = llround((double)(sequence + 1) * self->clock_ms_per_frame),
        .oldest_kept = self->oldest_kept < sequence ? self->oldest_kept : sequence,
        .frames_lost = self->frames_lost,
    };
    return pw_frame_encode(&(pw_frame){sequence, {samples}}, &stamp, &self->descriptor.layout,
                           &buffer);
}

pw_bytes rig_encode(rig *self, uint64_t sequence)
{
    return encode(self, self->descriptor.boot_id, sequence);
}

pw_disposition rig_send_frame(rig *self, pw_topic_kind kind, uint64_t sequence)
{
    return rig_send(self, kind, rig_encode(self, sequence), false);
}

void rig_wait(rig *self, int64_t duration_ms)
{
    for (; duration_ms > 0; duration_ms -= ROUND_MS) {
        int64_t step_ms = duration_ms < ROUND_MS ? duration_ms : ROUND_MS;
        self->shared.now.monotonic_ms += step_ms;
        self->shared.now.wall_ms += step_ms;
        self->shared.fetches_left = 1;
        if (!self->database_is_away) {
            pw_origin_judge(&self->peer, self->shared.now, self->peer.earlier.descriptor.boot_id,
                            &self->history);
        }
        pw_peer_tend(&self->peer, &self->shared);
        for (; self->fetch.first < self->fetch.end; self->fetch.first++) {
            rig_send(self, PW_TOPIC_BACKLOG, encode(self, self->fetch.boot_id, self->fetch.first),
                     false);
        }
    }
}

void rig_run(rig *self, int frames)
{
    for (int i = 0; i < frames; i++) {
        self->unspent_ms = modf(self->unspent_ms, &(double){0}) + self->real_ms_per_frame;
        rig_wait(self, (int64_t)self->unspent_ms);
        if (!self->link_is_down) {
            rig_send_frame(self, PW_TOPIC_FRAME, self->next);
        }
        self->next++;
    }
}

void rig_store(rig *self, uint64_t first, uint64_t end)
{
    pw_peer_stored(&self->peer, self->descriptor.boot_id, (pw_range){first, end});
}
