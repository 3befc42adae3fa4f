/* A capture's waves, read as any recording is. */
#include <math.h>
#include <stdlib.h>

#include "server/analyze/capture.h"
#include "support/memory.h"
#include "support/text.h"

typedef struct {
    const pw_capture_wave *wave;
    size_t lead;  /* samples between the capture's start and the wave's */
    size_t index; /* of the next sample, from the capture's start */
    size_t block;
} wave_cursor;

typedef struct {
    wave_cursor cursors[PW_MAX_CHANNELS];
    size_t count;
} capture_waves;

static const pw_capture_block *blocks_of(const pw_capture_wave *wave, size_t *count)
{
    *count = wave->blocks.size / sizeof(pw_capture_block);
    return (const pw_capture_block *)(const void *)wave->blocks.data;
}

static bool open_waves(void *state, const pw_recording_source *source, pw_selection *selection,
                       pw_layout *layout, pw_error *error)
{
    capture_waves *waves = state;
    const pw_capture *capture = source->options->format_context;
    if (capture->wave_count == 0) {
        return PW_FAIL(error, "it has no waves; its numbers are in --output vitals");
    }
    pw_signal_list *signals = pw_allocate(sizeof *signals);
    signals->count = capture->wave_count;
    signals->all_waves = true;
    for (size_t i = 0; i < capture->wave_count; i++) {
        const pw_device_wave *wave = &capture->waves[i].latest;
        pw_text_copy(signals->names[i], sizeof signals->names[i], wave->channel.name);
        pw_text_copy(signals->units[i], sizeof signals->units[i], wave->unit);
    }
    bool ok = pw_select(signals, source->options, source->warner, selection, layout, error);
    free(signals);

    waves->count = ok ? layout->count : 0;
    for (size_t c = 0; c < waves->count; c++) {
        const pw_capture_wave *wave = &capture->waves[selection->signals[c]];
        pw_channel *channel = &layout->channels[c];
        channel->rate_hz = wave->latest.channel.rate_hz;
        channel->scale = wave->latest.channel.scale;
        channel->offset = wave->latest.channel.offset;
        size_t count = 0;
        double lead_ms = blocks_of(wave, &count)->wave_start_ms - (double)capture->start_ms;
        waves->cursors[c] =
            (wave_cursor){.wave = wave, .lead = (size_t)llround(lead_ms * channel->rate_hz / 1000)};
    }
    *source->start_s = capture->start_s;
    return ok;
}

/* False at the wave's end. */
static bool next_value(wave_cursor *cursor, double *value)
{
    size_t count = 0;
    const pw_capture_block *block = blocks_of(cursor->wave, &count) + cursor->block;
    if (cursor->block == count) {
        return false;
    }
    size_t index = cursor->index++;
    *value = NAN;
    if (index >= cursor->lead + block->place) {
        size_t at = index - cursor->lead - block->place;
        int32_t sample =
            ((const int32_t *)(const void *)cursor->wave->samples.data)[block->first + at];
        *value = sample == PW_SAMPLE_MISSING ? NAN : sample * block->scale + block->offset;
        cursor->block += at + 1 == block->count;
    }
    return true;
}

static bool read_waves(void *state, pw_recording_block *block, pw_error *error)
{
    (void)error;
    capture_waves *waves = state;
    for (size_t c = 0; c < waves->count; c++) {
        while (pw_recording_block_room(block, c) > 0 &&
               next_value(&waves->cursors[c], &block->values[c][block->counts[c]])) {
            block->counts[c]++;
        }
    }
    return true;
}

static double progress(const void *state)
{
    const wave_cursor *first = ((const capture_waves *)state)->cursors;
    size_t count = 0;
    blocks_of(first->wave, &count);
    return (double)first->block / (double)count;
}

static void close_waves(void *state)
{
    (void)state; /* the capture is borrowed */
}

const pw_format pw_capture_format = {
    .state_size = sizeof(capture_waves),
    .open = open_waves,
    .read = read_waves,
    .progress = progress,
    .close = close_waves,
};
