#include "server/record/export/survey.h"

#include <stdlib.h>

#include "server/record/export/blocks.h"
#include "server/record/store/layout_json.h"
#include "support/memory.h"

/* The timeline starts at the whole second of the stream in which the first frame lies. */
static bool note_start(void *context, const pw_playback *playback, const pw_frame *frame,
                       pw_error *error)
{
    (void)error;
    pw_export *export = context;
    if (export->start_ms == 0) {
        export->start_ms =
            playback->wall_ms - (int64_t)(frame->sequence % PW_FRAMES_PER_S) * PW_FRAME_MS;
    }
    return true;
}

static bool find_start(pw_export *export, pw_error *error)
{
    /* Each device's first chunk may reach into the span with less than a frame. */
    pw_query query = pw_playback_query(export->options.admission_id, export->options.span,
                                       PW_MAX_SIMULTANEOUS_DEVICES + 1);
    pw_result rows;
    if (!pw_database_run(export->database, &query, &rows, error)) {
        return false;
    }
    pw_playback *playback = pw_allocate(sizeof *playback);
    bool ok = pw_playback_play(playback, &rows, export->options.span, note_start, export, error);
    free(playback);
    pw_result_free(&rows);
    return ok;
}

/* The columns of layouts.sql. */
enum {
    STREAM_ID,
    FROM_MS,
    TO_MS,
    LAYOUT
};

static bool take_uses(void *context, const pw_result *rows, pw_error *error)
{
    (void)error;
    for (size_t row = 0; row < rows->row_count; row++) {
        pw_time_span span = {pw_result_integer(rows, row, FROM_MS),
                             pw_result_integer(rows, row, TO_MS)};
        pw_stream_uses_add(context, pw_result_integer(rows, row, STREAM_ID), span);
    }
    return true;
}

static bool take_layouts(void *context, const pw_result *rows, pw_error *error)
{
    pw_export *export = context;
    for (size_t row = 0; row < rows->row_count; row++) {
        pw_layout layout;
        size_t signal_of[PW_MAX_CHANNELS];
        if (!pw_layout_from_json(pw_result_text(rows, row, LAYOUT), &layout)) {
            return PW_FAIL(error, "that span was stored by a newer Pulseward; export it with that");
        }
        const pw_stream_use *use =
            pw_stream_uses_find(&export->uses, pw_result_integer(rows, row, STREAM_ID));
        if (!pw_signals_match(&export->signals, use->device, &layout, signal_of, error)) {
            return false;
        }
    }
    return true;
}

static void note_restarts(pw_marks *marks, const pw_export_block *block)
{
    int64_t frame_count = (int64_t)block->seconds * PW_FRAMES_PER_S;
    for (int64_t i = 0; i < frame_count && marks->restart_count < PW_MAX_RESTARTS; i++) {
        uint64_t position = block->number * (uint64_t)frame_count + (uint64_t)i;
        if (position > 0 && (block->fresh_frames >> i & 1) != 0) {
            marks->restarts[marks->restart_count++] = position;
        }
    }
}

static void survey_block(pw_export *export, const pw_export_block *block, FILE *out)
{
    (void)out;
    for (size_t s = 0; s < export->signals.count; s++) {
        pw_signal *signal = &export->signals.signals[s];
        if (block->number == 0) {
            signal->first = block->samples[s][0];
        }
        for (size_t i = 0; i < block->counts[s]; i++) {
            int32_t sample = block->samples[s][i];
            if (sample == PW_SAMPLE_MISSING) {
                signal->missing_count++;
                continue;
            }
            signal->min = sample < signal->min ? sample : signal->min;
            signal->max = sample > signal->max ? sample : signal->max;
            signal->sum += (uint64_t)sample;
        }
    }
    note_restarts(&export->signals.marks, block);
    export->signals.block_count = block->number + 1;
}

bool pw_survey(pw_export *export, pw_error *error)
{
    pw_query layouts = pw_export_query(export, "sql/layouts.sql");
    return pw_database_read_pages(export->database, &layouts, take_uses, &export->uses, error) &&
           pw_stream_uses_number(&export->uses, error) &&
           pw_database_read_pages(export->database, &layouts, take_layouts, export, error) &&
           find_start(export, error) && pw_blocks_play(export, survey_block, NULL, error);
}

bool pw_survey_even(pw_export *export, pw_error *error)
{
    return pw_survey(export, error) &&
           (pw_signals_whole_seconds(&export->signals) != 0 ||
            PW_FAIL(error, "the sample rates do not fit this format's records; export as csv"));
}
