#include "algorithms/public/slicer.h"

#include <math.h>
#include <stdlib.h>

/* One channel's samples that wait for those of the others. Sample i is at ring[i % capacity]. */
typedef struct {
    double rate_hz;
    uint64_t received;
    size_t capacity;
    float *ring;
} channel_queue;

struct pw_slicer {
    pw_slice_listener *listener;
    void *context;
    uint64_t sequence; /* of the next slice */
    size_t channel_count;
    channel_queue queues[PW_MAX_CHANNELS];
    pw_slice_buffer buffer;
};

pw_slicer *pw_slicer_create(const pw_layout *layout, double lead_s, pw_slice_listener *listener,
                            void *context)
{
    pw_slicer *slicer = calloc(1, sizeof *slicer);
    if (slicer == NULL) {
        return NULL;
    }
    slicer->listener = listener;
    slicer->context = context;
    slicer->channel_count = layout->count;
    for (size_t c = 0; c < layout->count; c++) {
        channel_queue *queue = &slicer->queues[c];
        queue->rate_hz = layout->channels[c].rate_hz;
        /* The slowest channel may itself be most of a slice ahead. */
        queue->capacity = (size_t)ceil((lead_s + 1.0 / PW_FRAMES_PER_S) * queue->rate_hz) + 1;
        queue->ring = calloc(queue->capacity, sizeof *queue->ring);
        if (queue->ring == NULL) {
            pw_slicer_destroy(slicer);
            return NULL;
        }
    }
    return slicer;
}

void pw_slicer_destroy(pw_slicer *slicer)
{
    if (slicer == NULL) {
        return;
    }
    for (size_t c = 0; c < slicer->channel_count; c++) {
        free(slicer->queues[c].ring);
    }
    free(slicer);
}

/* How many slices a channel's first `count` samples fill. */
static uint64_t slices_in(double rate_hz, uint64_t count)
{
    /* One more than the quotient, which rounding may have left short. */
    uint64_t slices = (uint64_t)((double)count * PW_FRAMES_PER_S / rate_hz) + 1;
    while (pw_frame_first_index(rate_hz, slices) > count) {
        slices--;
    }
    return slices;
}

static uint64_t slices_after(const pw_slicer *slicer, const size_t *counts)
{
    uint64_t least = UINT64_MAX;
    for (size_t c = 0; c < slicer->channel_count; c++) {
        uint64_t slices =
            slices_in(slicer->queues[c].rate_hz, slicer->queues[c].received + counts[c]);
        least = slices < least ? slices : least;
    }
    return least;
}

int pw_slicer_find_overflow(const pw_slicer *slicer, const size_t *counts)
{
    uint64_t end = slices_after(slicer, counts);
    for (size_t c = 0; c < slicer->channel_count; c++) {
        const channel_queue *queue = &slicer->queues[c];
        if (queue->received + counts[c] - pw_frame_first_index(queue->rate_hz, end) >
            queue->capacity) {
            return (int)c;
        }
    }
    return -1;
}

/* Samples beyond those received come from `blocks`, or are missing if that is NULL. */
static void cut_slice(pw_slicer *slicer, const float *const *blocks, bool is_whole)
{
    pw_slice slice = {.sequence = slicer->sequence++};
    for (size_t c = 0; c < slicer->channel_count; c++) {
        const channel_queue *queue = &slicer->queues[c];
        float *values = slicer->buffer.values[c];
        uint64_t index = pw_frame_first_index(queue->rate_hz, slice.sequence);
        slice.values[c] = values;
        slice.counts[c] = pw_frame_sample_count(queue->rate_hz, slice.sequence);
        for (size_t i = 0; i < slice.counts[c]; i++, index++) {
            float value = NAN;
            if (index < queue->received) {
                value = queue->ring[index % queue->capacity];
            } else if (blocks != NULL) {
                value = blocks[c][index - queue->received];
            }
            values[i] = isfinite(value) ? value : NAN;
        }
    }
    slicer->listener(slicer->context, &slice, is_whole);
}

void pw_slicer_push(pw_slicer *slicer, const float *const *samples, const size_t *counts)
{
    for (uint64_t end = slices_after(slicer, counts); slicer->sequence < end;) {
        cut_slice(slicer, samples, true);
    }
    for (size_t c = 0; c < slicer->channel_count; c++) {
        channel_queue *queue = &slicer->queues[c];
        uint64_t used = pw_frame_first_index(queue->rate_hz, slicer->sequence);
        for (size_t i = used > queue->received ? (size_t)(used - queue->received) : 0;
             i < counts[c]; i++) {
            queue->ring[(queue->received + i) % queue->capacity] = samples[c][i];
        }
        queue->received += counts[c];
    }
}

void pw_slicer_finish(pw_slicer *slicer)
{
    for (;;) {
        bool has_samples = false;
        bool is_whole = false;
        for (size_t c = 0; c < slicer->channel_count; c++) {
            const channel_queue *queue = &slicer->queues[c];
            if (queue->received > pw_frame_first_index(queue->rate_hz, slicer->sequence)) {
                has_samples = true;
                is_whole |= slices_in(queue->rate_hz, queue->received) > slicer->sequence;
            }
        }
        if (!has_samples) {
            return;
        }
        cut_slice(slicer, NULL, is_whole);
    }
}
