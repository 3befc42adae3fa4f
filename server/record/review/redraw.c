#include "server/record/review/redraw.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "algorithms/pipeline/pipeline.h"
#include "server/record/review/traces.h"
#include "support/memory.h"

enum {
    SETTLING_MS = 30 * 1000,
    /* Two chunks a second, which is as short as asking for them can make them. */
    MAX_CHUNKS = 2 * (PW_REDRAW_MAX_SPAN_MS + SETTLING_MS) / 1000,
};

typedef struct {
    pw_time_span span;
    bool raw;
    pw_playback playback;
    pw_pipeline *pipeline;
    int64_t stream_id; /* that the pipeline is for */
    uint64_t next_sequence;
    pw_slice_buffer scratch;
    pw_findings findings;
    pw_traces traces;
    pw_buffer figures;
} redrawing;

static pw_time_span with_settling(pw_time_span span)
{
    return (pw_time_span){span.from_ms - SETTLING_MS, span.to_ms};
}

pw_query pw_redraw_query(int64_t admission_id, pw_time_span span)
{
    return pw_playback_query(admission_id, with_settling(span), MAX_CHUNKS);
}

static void draw_channels(redrawing *self, const pw_playback *playback, const pw_slice *slice)
{
    for (size_t c = 0; c < playback->layout.count; c++) {
        const pw_channel *channel = &playback->layout.channels[c];
        const pw_role_info *role = &pw_roles[channel->role];
        pw_wave_info info = {channel->name, role->label, role->unit};
        pw_traces_add(&self->traces, &info, playback->wall_ms, slice->values[c], slice->counts[c]);
    }
}

static void draw_waves(redrawing *self, int64_t wall_ms)
{
    for (size_t i = 0; i < self->findings.wave_count; i++) {
        const pw_wave *wave = &self->findings.waves[i];
        pw_traces_add(&self->traces, wave->info, wall_ms, wave->points, wave->count);
    }
}

static void note_figures(redrawing *self, int64_t at_ms)
{
    pw_buffer *json = &self->figures;
    pw_buffer_printf(json, "%s{\"at_ms\":%" PRId64 ",\"values\":{", json->size > 0 ? "," : "",
                     at_ms);
    const char *comma = "";
    for (size_t i = 0; i < self->findings.figure_count; i++) {
        const pw_figure *figure = &self->findings.figures[i];
        if (isfinite(figure->value)) {
            pw_buffer_printf(json, "%s\"%s\":%.5g", comma, figure->name, figure->value);
            comma = ",";
        }
    }
    pw_buffer_append_text(json, "}}");
}

static bool take_frame(void *context, const pw_playback *playback, const pw_frame *frame,
                       pw_error *error)
{
    redrawing *self = context;
    if (playback->stream_id != self->stream_id || playback->fresh ||
        frame->sequence < self->next_sequence) {
        pw_pipeline_destroy(self->pipeline);
        self->pipeline = pw_pipeline_create(&playback->layout);
        if (self->pipeline == NULL) {
            return PW_FAIL(error, "out of memory");
        }
    }
    self->stream_id = playback->stream_id;
    self->next_sequence = frame->sequence + 1;

    pw_slice slice = pw_frame_to_slice(frame, &playback->layout, &self->scratch);
    pw_pipeline_step(self->pipeline, &slice, &(pw_pipeline_settings){0}, &self->findings);
    int64_t end_ms = playback->wall_ms + PW_FRAME_MS;
    if (end_ms <= self->span.from_ms) {
        return true;
    }
    if (self->raw) {
        draw_channels(self, playback, &slice);
    } else {
        draw_waves(self, playback->wall_ms);
    }
    if (self->next_sequence % PW_FRAMES_PER_S == 0) {
        note_figures(self, end_ms);
    }
    return true;
}

bool pw_redraw(const pw_result *rows, pw_time_span span, bool raw, pw_buffer *json, pw_error *error)
{
    redrawing *self = pw_allocate(sizeof *self);
    self->span = span;
    self->raw = raw;
    bool ok = pw_playback_play(&self->playback, rows, with_settling(span), take_frame, self, error);

    pw_buffer_printf(json,
                     "{\"from_ms\":%" PRId64 ",\"to_ms\":%" PRId64 ",\"waves\":", span.from_ms,
                     span.to_ms);
    pw_traces_finish(&self->traces, json);
    pw_buffer_printf(json, ",\"figures\":[%s]}", self->figures.size > 0 ? self->figures.data : "");

    pw_buffer_free(&self->figures);
    pw_pipeline_destroy(self->pipeline);
    free(self);
    return ok;
}
