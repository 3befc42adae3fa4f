#include "gateway/relay/wave_queue.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/monitor_report.h"
#include "support/memory.h"

/* By so much a block may be late without leaving a gap. */
static const double MARGIN_MS = 120;
/* Two of the longest blocks, and as much again for a burst after a stall. */
static const double RING_S = 20;
/* A block that would wait this long behind all others is dated by a clock that has stepped. */
static const double CLOCK_STEP_MS = 1000;
/* The pace is corrected once in so long, which holds at least one of the longest blocks. */
static const double WINDOW_MS = 6000;
/* 1.2 % of a frame. The server takes 2 % for a wrong sample rate. */
static const double MOST_HASTE_MS = 3;

static double time_of(const pw_queued_wave *wave, uint64_t index)
{
    return (double)index * 1000 / wave->channel.rate_hz;
}

static uint64_t index_at(const pw_queued_wave *wave, double time_ms)
{
    return (uint64_t)llround(fmax(time_ms, 0) * wave->channel.rate_hz / 1000);
}

static uint64_t first_unsent(const pw_wave_queue *queue, const pw_queued_wave *wave)
{
    return pw_frame_first_index(wave->channel.rate_hz, queue->next_sequence);
}

static void empty(pw_queued_wave *wave)
{
    for (size_t i = 0; i < wave->capacity; i++) {
        wave->ring[i] = PW_SAMPLE_MISSING;
    }
    wave->end = 0;
    wave->device_end_ms = NAN;
}

static void begin_wave(pw_queued_wave *wave, const pw_device_wave *block)
{
    memcpy(wave->code, block->code, sizeof wave->code);
    wave->channel = block->channel;
    wave->capacity = (size_t)(block->channel.rate_hz * RING_S) + 1;
    free(wave->ring);
    wave->ring = pw_allocate(wave->capacity * sizeof *wave->ring);
    empty(wave);
}

static bool has_samples(const pw_device_wave *block)
{
    for (size_t i = 0; i < block->count; i++) {
        if (block->samples[i] != PW_SAMPLE_MISSING) {
            return true;
        }
    }
    return false;
}

static pw_queued_wave *wave_for(pw_wave_queue *queue, const pw_device_wave *block)
{
    for (size_t i = 0; i < queue->count; i++) {
        if (strcmp(queue->waves[i].code, block->code) == 0) {
            return &queue->waves[i];
        }
    }
    if (queue->count == PW_MAX_QUEUED_WAVES || !has_samples(block)) {
        return NULL;
    }
    begin_wave(&queue->waves[queue->count], block);
    return &queue->waves[queue->count++];
}

/* Every wave waits with the one that is late, so that they stay in step. */
static uint64_t place_next(pw_wave_queue *queue, pw_queued_wave *wave, double stream_ms)
{
    if (wave->end < first_unsent(queue, wave)) {
        double wait_ms = stream_ms + MARGIN_MS - time_of(wave, wave->end);
        for (size_t i = 0; i < queue->count; i++) {
            pw_queued_wave *each = &queue->waves[i];
            each->end += each->end != 0 ? index_at(each, wait_ms) : 0;
        }
    }
    return wave->end;
}

static uint64_t place_after_gap(const pw_wave_queue *queue, const pw_queued_wave *wave,
                                const pw_device_wave *block, double stream_ms)
{
    double latest_ms = stream_ms + MARGIN_MS;
    bool is_first = true;
    for (size_t i = 0; i < queue->count; i++) {
        latest_ms = fmax(latest_ms, time_of(&queue->waves[i], queue->waves[i].end));
        is_first &= queue->waves[i].end == 0;
    }
    double start_ms = block->start_ms + queue->offset_ms;
    if (is_first || start_ms < stream_ms ||
        start_ms > latest_ms + block->tolerance_ms + CLOCK_STEP_MS) {
        start_ms = stream_ms + MARGIN_MS;
    }
    /* However short a gap was, one missing sample shows it. */
    uint64_t start = index_at(wave, start_ms);
    return start > wave->end ? start : wave->end + 1;
}

/* A stream's scale is fixed, and a monitor may change its own. */
static int32_t rescale(int32_t sample, const pw_channel *from, const pw_channel *to)
{
    if (sample == PW_SAMPLE_MISSING || (from->scale == to->scale && from->offset == to->offset)) {
        return sample;
    }
    double scaled = round((sample * from->scale + from->offset - to->offset) / to->scale);
    return fabs(scaled) < INT32_MAX ? (int32_t)scaled : PW_SAMPLE_MISSING;
}

static void note_lead(pw_wave_queue *queue, double lead_ms, double delay_ms, double stream_ms)
{
    if (queue->window_end_ms == 0) {
        queue->window_end_ms = stream_ms + WINDOW_MS;
        queue->least_lead_ms = lead_ms;
        queue->most_delay_ms = 0;
    }
    queue->least_lead_ms = fmin(queue->least_lead_ms, lead_ms);
    queue->most_delay_ms = fmax(queue->most_delay_ms, delay_ms);
    queue->delay_ms = (int32_t)fmax(queue->delay_ms, delay_ms);
}

/* Half of the error is made up in the next window, which cannot overshoot. */
static void correct_pace(pw_wave_queue *queue)
{
    if (queue->window_end_ms == 0 ||
        (double)queue->next_sequence * PW_FRAME_MS < queue->window_end_ms) {
        return;
    }
    double haste_ms = (queue->least_lead_ms - MARGIN_MS) / 2 / (WINDOW_MS / PW_FRAME_MS);
    queue->haste_ms = fmax(-MOST_HASTE_MS, fmin(haste_ms, MOST_HASTE_MS));
    queue->delay_ms = (int32_t)queue->most_delay_ms;
    queue->window_end_ms = 0;
}

static bool is_usable(const pw_device_wave *block)
{
    const pw_channel *channel = &block->channel;
    return block->has_role && channel->rate_hz > 0 && channel->rate_hz <= PW_MONITOR_MAX_RATE_HZ &&
           isnormal(channel->scale) && isfinite(channel->offset) &&
           (double)block->count <= channel->rate_hz * RING_S / 2;
}

pw_wave_outcome pw_wave_queue_add(pw_wave_queue *queue, const pw_device_wave *block,
                                  double stream_ms)
{
    pw_queued_wave *wave = is_usable(block) ? wave_for(queue, block) : NULL;
    if (wave == NULL) {
        return PW_WAVE_IGNORED;
    }
    pw_wave_outcome outcome = PW_WAVE_QUEUED;
    if (block->channel.rate_hz != wave->channel.rate_hz) {
        begin_wave(wave, block);
        outcome = PW_WAVE_NEW_RATE;
    }
    bool follows = !block->gap && fabs(block->start_ms - wave->device_end_ms) <=
                                      block->tolerance_ms + time_of(wave, 1) / 2;
    uint64_t start = follows ? place_next(queue, wave, stream_ms)
                             : place_after_gap(queue, wave, block, stream_ms);
    if (start < first_unsent(queue, wave) ||
        start + block->count > first_unsent(queue, wave) + wave->capacity) {
        for (size_t i = 0; i < queue->count; i++) {
            empty(&queue->waves[i]);
        }
        start = first_unsent(queue, wave) + index_at(wave, PW_FRAME_MS + MARGIN_MS);
        outcome = outcome == PW_WAVE_QUEUED ? PW_WAVE_TOO_EARLY : outcome;
    }
    for (size_t i = 0; i < block->count; i++) {
        wave->ring[(start + i) % wave->capacity] =
            rescale(block->samples[i], &block->channel, &wave->channel);
    }
    wave->end = start + block->count;
    wave->device_end_ms = block->start_ms + time_of(wave, block->count);
    queue->offset_ms = time_of(wave, start) - block->start_ms;
    note_lead(queue, time_of(wave, start) - stream_ms, time_of(wave, wave->end) - stream_ms,
              stream_ms);
    return outcome;
}

uint64_t pw_wave_queue_take(pw_wave_queue *queue, int32_t samples[][PW_MAX_FRAME_SAMPLES])
{
    for (size_t w = 0; w < queue->count; w++) {
        pw_queued_wave *wave = &queue->waves[w];
        uint64_t first = first_unsent(queue, wave);
        size_t count = pw_frame_sample_count(wave->channel.rate_hz, queue->next_sequence);
        for (size_t i = 0; i < count; i++) {
            int32_t *slot = &wave->ring[(first + i) % wave->capacity];
            samples[w][i] = *slot;
            *slot = PW_SAMPLE_MISSING;
        }
    }
    correct_pace(queue);
    return queue->next_sequence++;
}

void pw_wave_queue_free(pw_wave_queue *queue)
{
    for (size_t i = 0; i < queue->count; i++) {
        free(queue->waves[i].ring);
    }
    *queue = (pw_wave_queue){0};
}
