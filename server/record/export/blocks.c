#include "server/record/export/blocks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

enum {
    /* Moved by whole seconds, a frame at a fractional rate may end just inside the next block. */
    SPILL_SAMPLES = 2
};

typedef struct {
    pw_export *export;
    pw_export_block_handler *handler;
    FILE *out;
    pw_playback playback;
    pw_export_block block;
    int64_t next_position; /* in frames from the start of the timeline */
    /* Of the stream that is being played. */
    int64_t stream_id;
    int64_t shift; /* from a frame's sequence number to its position */
    size_t signal_of[PW_MAX_CHANNELS];
} timeline;

/* Where the first sample at or after a frame's start lies. The frame may be negative. */
static int64_t index_at(double rate_hz, int64_t frame)
{
    return (int64_t)ceil((double)frame * rate_hz / PW_FRAMES_PER_S - 1e-6);
}

static int64_t frames_in(const pw_export_block *block)
{
    return (int64_t)block->seconds * PW_FRAMES_PER_S;
}

/* Makes the block that of `number`, keeping what spilled from the one before. */
static void begin_block(timeline *self, uint64_t number)
{
    pw_export_block *block = &self->block;
    for (size_t s = 0; s < self->export->signals.count; s++) {
        double rate_hz = self->export->signals.signals[s].channel.rate_hz;
        int32_t *samples = block->samples[s];
        memmove(samples, samples + block->counts[s], SPILL_SAMPLES * sizeof *samples);

        int64_t first = index_at(rate_hz, (int64_t)number * frames_in(block));
        int64_t end = index_at(rate_hz, (int64_t)(number + 1) * frames_in(block));
        block->first_index[s] = (uint64_t)first;
        block->counts[s] = (size_t)(end - first);
        for (size_t i = 0; i < block->counts[s]; i++) {
            samples[SPILL_SAMPLES + i] = PW_SAMPLE_MISSING;
        }
    }
    block->number = number;
    block->empty = true;
    block->fresh_frames = 0;
}

/* The shift is whole seconds, so that frames and rows fall where they did at the bedside. */
static bool place_stream(timeline *self, const pw_playback *playback, int64_t sequence,
                         pw_error *error)
{
    double position = (double)(playback->wall_ms - self->export->start_ms) / PW_FRAME_MS;
    self->shift = llround((position - (double)sequence) / PW_FRAMES_PER_S) * PW_FRAMES_PER_S;
    int64_t overlap = self->next_position - (sequence + self->shift);
    if (overlap > 0) {
        self->shift += (overlap + PW_FRAMES_PER_S - 1) / PW_FRAMES_PER_S * PW_FRAMES_PER_S;
    }
    self->stream_id = playback->stream_id;
    return pw_signals_match(&self->export->signals, &playback->layout, self->signal_of, error);
}

static void copy_frame(timeline *self, const pw_layout *layout, const pw_frame *frame)
{
    pw_export_block *block = &self->block;
    for (size_t c = 0; c < layout->count; c++) {
        size_t s = self->signal_of[c];
        double rate_hz = layout->channels[c].rate_hz;
        int64_t at = (int64_t)pw_frame_first_index(rate_hz, frame->sequence) +
                     index_at(rate_hz, self->shift) - (int64_t)block->first_index[s];
        size_t count = pw_frame_sample_count(rate_hz, frame->sequence);
        for (size_t i = 0; i < count; i++, at++) {
            if (at >= 0 && at < (int64_t)block->counts[s] + SPILL_SAMPLES) {
                block->samples[s][at] = frame->samples[c][i];
            }
        }
    }
    block->empty = false;
}

static bool take_frame(void *context, const pw_playback *playback, const pw_frame *frame,
                       pw_error *error)
{
    timeline *self = context;
    int64_t sequence = (int64_t)frame->sequence;
    bool placed =
        playback->stream_id == self->stream_id && sequence + self->shift >= self->next_position;
    if (!placed && !place_stream(self, playback, sequence, error)) {
        return false;
    }
    int64_t position = sequence + self->shift;
    while ((int64_t)self->block.number < position / frames_in(&self->block)) {
        self->handler(self->export, &self->block, self->out);
        begin_block(self, self->block.number + 1);
        /* A gap may be days long. */
        if (self->block.number % 64 == 0 && !pw_export_may_go_on(self->export, self->out, error)) {
            return false;
        }
    }
    copy_frame(self, &playback->layout, frame);
    self->block.fresh_frames |= (uint64_t)playback->fresh << position % frames_in(&self->block);
    self->next_position = position + 1;
    return true;
}

static bool take_page(void *context, const pw_result *rows, pw_error *error)
{
    timeline *self = context;
    return pw_playback_play(&self->playback, rows, self->export->options.span, take_frame, self,
                            error);
}

bool pw_blocks_play(pw_export *export, pw_export_block_handler *handler, FILE *out, pw_error *error)
{
    timeline *self = pw_allocate(sizeof *self);
    self->export = export;
    self->handler = handler;
    self->out = out;
    pw_export_block *block = &self->block;
    unsigned seconds = pw_signals_whole_seconds(&export->signals);
    block->seconds = seconds != 0 ? seconds : 1;
    for (size_t s = 0; s < export->signals.count; s++) {
        size_t most = (size_t)(export->signals.signals[s].channel.rate_hz * block->seconds) + 1;
        block->samples[s] = pw_allocate((most + SPILL_SAMPLES) * sizeof(int32_t));
        for (size_t i = 0; i < SPILL_SAMPLES; i++) {
            block->samples[s][i] = PW_SAMPLE_MISSING;
        }
    }
    begin_block(self, 0);

    pw_query query = pw_playback_query(export->options.admission_id, export->options.span, 0);
    bool ok = pw_database_read_pages(export->database, &query, take_page, self, error);
    if (ok) {
        handler(export, block, out);
    }
    for (size_t s = 0; s < export->signals.count; s++) {
        free(block->samples[s]);
    }
    free(self);
    return ok;
}

void pw_blocks_put(FILE *out, int32_t value, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        putc_unlocked((int)((uint32_t)value >> (8 * i) & 0xff), out);
    }
}
