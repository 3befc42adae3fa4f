#include "proto/wire/frame.h"

#include <assert.h>
#include <inttypes.h>

#include "proto/pack/pack.h"
#include "proto/wire/monitor_report.h"
#include "proto/wire/protobuf.h"

/* Tags, lengths and numbers at their longest. */
enum {
    STAMP_BYTES = 55,
    RUN_BYTES = 17,
    MAX_PACKED_BYTES = PW_PACK_BOUND(PW_MAX_FRAME_SAMPLES),
    MAX_MONITOR_PACKED_BYTES = PW_PACK_BOUND(PW_MONITOR_MAX_RATE_HZ / PW_FRAMES_PER_S + 1),
};

static_assert(STAMP_BYTES + PW_MAX_CHANNELS * (RUN_BYTES + MAX_PACKED_BYTES) <= PW_WIRE_MAX_BYTES,
              "every frame fits in a message");
static_assert(STAMP_BYTES + PW_MAX_CHANNELS * (RUN_BYTES + MAX_MONITOR_PACKED_BYTES) +
                      PW_MONITOR_REPORT_MAX_BYTES <=
                  PW_WIRE_MAX_BYTES,
              "so does every frame of a monitor");

pw_bytes pw_frame_encode(const pw_frame *frame, const pw_frame_stamp *stamp,
                         const pw_layout *layout, pw_wire_buffer *buffer)
{
    uint8_t packed[PW_MAX_CHANNELS][MAX_PACKED_BYTES];
    Pulseward__V1__Run runs[PW_MAX_CHANNELS];
    Pulseward__V1__Run *run_list[PW_MAX_CHANNELS];
    for (size_t c = 0; c < layout->count; c++) {
        double rate_hz = layout->channels[c].rate_hz;
        size_t count = pw_frame_sample_count(rate_hz, frame->sequence);
        runs[c] = (Pulseward__V1__Run)PULSEWARD__V1__RUN__INIT;
        runs[c].first_index = pw_frame_first_index(rate_hz, frame->sequence);
        runs[c].samples.len = pw_pack(frame->samples[c], count, packed[c]);
        runs[c].samples.data = packed[c];
        run_list[c] = &runs[c];
    }

    Pulseward__V1__Frame message = PULSEWARD__V1__FRAME__INIT;
    message.boot_id = stamp->boot_id;
    message.sequence = frame->sequence;
    message.clock_ms = (uint64_t)stamp->clock_ms;
    message.oldest_kept = stamp->oldest_kept;
    message.frames_lost = stamp->frames_lost;
    message.spool_failing = stamp->spool_failing;
    message.n_runs = layout->count;
    message.runs = run_list;
    pw_monitor_report_tree monitor;
    message.monitor = stamp->monitor ? pw_monitor_report_build(stamp->monitor, &monitor) : NULL;
    return pw_protobuf_encode(&message.base, buffer);
}

bool pw_frame_decode(pw_bytes bytes, pw_wire_arena *arena, pw_packed_frame *packed, pw_error *error)
{
    const Pulseward__V1__Frame *message =
        pw_protobuf_decode(&pulseward__v1__frame__descriptor, bytes, arena, error);
    if (!message) {
        return false;
    }
    if (message->boot_id == 0) {
        return PW_FAIL(error, "it has no boot id");
    }
    if (message->sequence > PW_MAX_SEQUENCE || message->clock_ms > PW_MAX_CLOCK_MS ||
        message->oldest_kept > message->sequence) {
        return PW_FAIL(error, "its sequence, clock or oldest kept frame is impossible");
    }
    if (message->n_runs > PW_MAX_CHANNELS) {
        return PW_FAIL(error, "it has %zu channels, and the most is %d", message->n_runs,
                       PW_MAX_CHANNELS);
    }
    if (message->monitor && !pw_monitor_report_read(message->monitor, &packed->monitor, error)) {
        return false;
    }
    packed->stamp = (pw_frame_stamp){
        .boot_id = message->boot_id,
        .clock_ms = (int64_t)message->clock_ms,
        .oldest_kept = message->oldest_kept,
        .frames_lost = message->frames_lost,
        .spool_failing = message->spool_failing,
        .monitor = message->monitor ? &packed->monitor : NULL,
    };
    packed->sequence = message->sequence;
    packed->run_count = message->n_runs;
    for (size_t c = 0; c < message->n_runs; c++) {
        const Pulseward__V1__Run *run = message->runs[c];
        packed->runs[c].first_index = run->first_index;
        packed->runs[c].samples = (pw_bytes){run->samples.data, run->samples.len};
    }
    return true;
}

bool pw_frame_unpack(const pw_packed_frame *packed, const pw_layout *layout,
                     pw_frame_buffer *buffer, pw_frame *frame, pw_error *error)
{
    if (packed->run_count != layout->count) {
        return PW_FAIL(error, "it has %zu channels and its descriptor %zu", packed->run_count,
                       layout->count);
    }
    *frame = (pw_frame){.sequence = packed->sequence};
    for (size_t c = 0; c < layout->count; c++) {
        double rate_hz = layout->channels[c].rate_hz;
        uint64_t first_index = pw_frame_first_index(rate_hz, packed->sequence);
        if (packed->runs[c].first_index != first_index) {
            return PW_FAIL(error, "channel %zu starts at sample %" PRIu64 " instead of %" PRIu64,
                           c + 1, packed->runs[c].first_index, first_index);
        }
        size_t count = pw_frame_sample_count(rate_hz, packed->sequence);
        pw_bytes samples = packed->runs[c].samples;
        if (!pw_unpack(samples.data, samples.size, buffer->samples[c], count)) {
            return PW_FAIL(error, "channel %zu does not hold %zu packed samples", c + 1, count);
        }
        frame->samples[c] = buffer->samples[c];
    }
    return true;
}
