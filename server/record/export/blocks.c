#include "server/record/export/blocks.h"

#include <math.h>
#include <stdlib.h>

#include "support/memory.h"

enum {
    /*
     * Blocks stay open this long for another device's frames. Those come up to a chunk of 30 s
     * late, and two sample clocks that differ by 100 ppm part by a minute in a week.
     */
    OPEN_S = 120
};

/* Where a device's present stream lies. Positions are in frames from the start of the timeline. */
typedef struct {
    int64_t stream_id;
    int64_t shift; /* from a frame's sequence number to its position */
    int64_t next_position;
    size_t signal_of[PW_MAX_CHANNELS];
} placement;

typedef struct {
    pw_export *export;
    pw_export_block_handler *handler;
    FILE *out;
    pw_playback playback;
    placement placements[PW_MAX_SIMULTANEOUS_DEVICES];
    int64_t block_frames;
    int64_t oldest; /* the number of the first block that is not yet handed over */
    int64_t newest; /* and of the last that has a frame */
    int64_t open_count;
    pw_export_block open[OPEN_S]; /* a ring */
} timeline;

/* Where the first sample at or after a frame's start lies. The frame may be negative. */
static int64_t index_at(double rate_hz, int64_t frame)
{
    return (int64_t)ceil((double)frame * rate_hz / PW_FRAMES_PER_S - 1e-6);
}

static pw_export_block *block_at(timeline *self, int64_t number)
{
    return &self->open[number % self->open_count];
}

static void begin_block(timeline *self, int64_t number)
{
    pw_export_block *block = block_at(self, number);
    for (size_t s = 0; s < self->export->signals.count; s++) {
        double rate_hz = self->export->signals.signals[s].channel.rate_hz;
        int64_t first = index_at(rate_hz, number * self->block_frames);
        int64_t end = index_at(rate_hz, (number + 1) * self->block_frames);
        block->first_index[s] = (uint64_t)first;
        block->counts[s] = (size_t)(end - first);
        for (size_t i = 0; i < block->counts[s]; i++) {
            block->samples[s][i] = PW_SAMPLE_MISSING;
        }
    }
    block->number = (uint64_t)number;
    block->empty = true;
    block->fresh_frames = 0;
}

static bool hand_over_before(timeline *self, int64_t number, pw_error *error)
{
    while (self->oldest < number) {
        self->handler(self->export, block_at(self, self->oldest), self->out);
        begin_block(self, self->oldest + self->open_count);
        /* A gap may be days long. */
        if (++self->oldest % 64 == 0 && !pw_export_may_go_on(self->export, self->out, error)) {
            return false;
        }
    }
    return true;
}

/*
 * The first device is shifted by whole seconds, so that frames and rows fall where they did at the
 * bedside. Any other is shifted by frames, so that it lies as close beside that as it can.
 */
static int64_t shift_of(const timeline *self, size_t device, int64_t wall_ms, int64_t sequence,
                        int64_t first_free)
{
    int64_t step = device == 0 ? PW_FRAMES_PER_S : 1;
    double position = (double)(wall_ms - self->export->start_ms) / PW_FRAME_MS;
    int64_t shift = llround((position - (double)sequence) / (double)step) * step;
    int64_t overlap = first_free - (sequence + shift);
    return overlap > 0 ? shift + (overlap + step - 1) / step * step : shift;
}

/* Once shifted, a frame at a fractional rate may end just inside the next block. */
static void put_sample(timeline *self, int64_t number, size_t s, int64_t index, int32_t sample)
{
    pw_export_block *block = block_at(self, number);
    if (index >= (int64_t)(block->first_index[s] + block->counts[s])) {
        block = block_at(self, number + 1);
    }
    int64_t at = index - (int64_t)block->first_index[s];
    if (at >= 0 && at < (int64_t)block->counts[s]) {
        block->samples[s][at] = sample;
    }
}

static void copy_frame(timeline *self, int64_t number, const placement *place,
                       const pw_layout *layout, const pw_frame *frame)
{
    for (size_t c = 0; c < layout->count; c++) {
        double rate_hz = layout->channels[c].rate_hz;
        int64_t first = (int64_t)pw_frame_first_index(rate_hz, frame->sequence) +
                        index_at(rate_hz, place->shift);
        size_t count = pw_frame_sample_count(rate_hz, frame->sequence);
        for (size_t i = 0; i < count; i++) {
            put_sample(self, number, place->signal_of[c], first + (int64_t)i, frame->samples[c][i]);
        }
    }
    block_at(self, number)->empty = false;
}

static bool take_frame(void *context, const pw_playback *playback, const pw_frame *frame,
                       pw_error *error)
{
    timeline *self = context;
    size_t device = pw_stream_uses_find(&self->export->uses, playback->stream_id)->device;
    placement *place = &self->placements[device];
    int64_t sequence = (int64_t)frame->sequence;
    int64_t first_open = self->oldest * self->block_frames;
    int64_t first_free = place->next_position > first_open ? place->next_position : first_open;
    if (playback->stream_id != place->stream_id || sequence + place->shift < first_free) {
        place->stream_id = playback->stream_id;
        place->shift = shift_of(self, device, playback->wall_ms, sequence, first_free);
        if (!pw_signals_match(&self->export->signals, device, &playback->layout, place->signal_of,
                              error)) {
            return false;
        }
    }
    int64_t position = sequence + place->shift;
    int64_t number = position / self->block_frames;
    /* Its block and the next must both be open. */
    if (!hand_over_before(self, number + 2 - self->open_count, error)) {
        return false;
    }
    copy_frame(self, number, place, &playback->layout, frame);
    if (device == 0 && playback->fresh) {
        block_at(self, number)->fresh_frames |= UINT64_C(1) << position % self->block_frames;
    }
    self->newest = number > self->newest ? number : self->newest;
    place->next_position = position + 1;
    return true;
}

static bool take_page(void *context, const pw_result *rows, pw_error *error)
{
    timeline *self = context;
    return pw_playback_play(&self->playback, rows, self->export->options.span, take_frame, self,
                            error);
}

static void open_blocks(timeline *self)
{
    const pw_signal_set *set = &self->export->signals;
    unsigned whole_seconds = pw_signals_whole_seconds(set);
    unsigned seconds = whole_seconds != 0 ? whole_seconds : 1;
    self->block_frames = (int64_t)seconds * PW_FRAMES_PER_S;
    self->open_count = OPEN_S / seconds;
    for (int64_t number = 0; number < self->open_count; number++) {
        pw_export_block *block = block_at(self, number);
        block->seconds = seconds;
        for (size_t s = 0; s < set->count; s++) {
            size_t most = (size_t)(set->signals[s].channel.rate_hz * seconds) + 1;
            block->samples[s] = pw_allocate(most * sizeof(int32_t));
        }
        begin_block(self, number);
    }
}

bool pw_blocks_play(pw_export *export, pw_export_block_handler *handler, FILE *out, pw_error *error)
{
    timeline *self = pw_allocate(sizeof *self);
    self->export = export;
    self->handler = handler;
    self->out = out;
    open_blocks(self);

    pw_query query = pw_playback_query(export->options.admission_id, export->options.span, 0);
    bool ok = pw_database_read_pages(export->database, &query, take_page, self, error) &&
              hand_over_before(self, self->newest + 1, error);
    for (int64_t i = 0; i < self->open_count; i++) {
        for (size_t s = 0; s < export->signals.count; s++) {
            free(self->open[i].samples[s]);
        }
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
