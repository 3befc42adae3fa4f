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
    MAX_CHUNKS = 2 * (PW_REDRAW_MAX_SPAN_MS + SETTLING_MS) / 1000 * PW_MAX_SIMULTANEOUS_DEVICES,
};

typedef struct {
    pw_pipeline *pipeline;
    int64_t stream_id; /* that the pipeline is for */
    uint64_t next_sequence;
    pw_buffer figures;
} redrawn_device;

typedef struct {
    pw_time_span span;
    bool raw;
    pw_playback playback;
    pw_stream_uses uses;
    redrawn_device devices[PW_MAX_SIMULTANEOUS_DEVICES];
    size_t device; /* of the frame at hand */
    pw_slice_buffer scratch;
    pw_findings findings;
    pw_traces traces;
    pw_buffer beats;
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
        pw_traces_add(&self->traces, self->device, &info, playback->wall_ms, slice->values[c],
                      slice->counts[c]);
    }
}

static void draw_waves(redrawing *self, int64_t wall_ms)
{
    for (size_t i = 0; i < self->findings.wave_count; i++) {
        const pw_wave *wave = &self->findings.waves[i];
        pw_traces_add(&self->traces, self->device, wave->info, wall_ms, wave->points, wave->count);
    }
}

static void note_figures(redrawing *self, int64_t at_ms)
{
    pw_buffer *json = &self->devices[self->device].figures;
    pw_buffer_printf(json, "%s{\"device\":%zu,\"at_ms\":%" PRId64 ",\"values\":{",
                     json->size > 0 ? "," : "", self->device, at_ms);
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

static void note_beats(redrawing *self, int64_t frame_ms)
{
    const pw_findings *findings = &self->findings;
    int64_t stream_ms = frame_ms - (int64_t)findings->sequence * PW_FRAME_MS;
    for (const pw_beat *beat = findings->beats; beat < findings->beats + findings->beat_count;
         beat++) {
        int64_t at_ms = stream_ms + llround(1000 * beat->time_s);
        if (beat->source == PW_BEAT_ECG && at_ms >= self->span.from_ms) {
            pw_buffer_printf(&self->beats,
                             "%s{\"device\":%zu,\"at_ms\":%" PRId64 ",\"kind\":\"%s\"}",
                             self->beats.size > 0 ? "," : "", self->device, at_ms,
                             pw_beat_kind_letter(beat->kind));
        }
    }
}

static bool note_use(void *context, const pw_playback *playback, const pw_frame *frame,
                     pw_error *error)
{
    (void)frame;
    (void)error;
    pw_stream_uses_add(context, playback->stream_id,
                       (pw_time_span){playback->wall_ms, playback->wall_ms + PW_FRAME_MS});
    return true;
}

static bool take_frame(void *context, const pw_playback *playback, const pw_frame *frame,
                       pw_error *error)
{
    redrawing *self = context;
    self->device = pw_stream_uses_find(&self->uses, playback->stream_id)->device;
    redrawn_device *device = &self->devices[self->device];
    /* A pipeline itself deals with frames that are skipped. */
    if (playback->stream_id != device->stream_id || playback->fresh ||
        frame->sequence < device->next_sequence) {
        pw_pipeline_destroy(device->pipeline);
        device->pipeline = pw_pipeline_create(&playback->layout);
        if (device->pipeline == NULL) {
            return PW_FAIL(error, "out of memory");
        }
    }
    device->stream_id = playback->stream_id;
    device->next_sequence = frame->sequence + 1;

    pw_slice slice = pw_frame_to_slice(frame, &playback->layout, &self->scratch);
    pw_pipeline_step(device->pipeline, &slice, &(pw_pipeline_settings){0}, &self->findings);
    int64_t end_ms = playback->wall_ms + PW_FRAME_MS;
    if (end_ms <= self->span.from_ms) {
        return true;
    }
    if (self->raw) {
        draw_channels(self, playback, &slice);
    } else {
        draw_waves(self, playback->wall_ms);
    }
    note_beats(self, playback->wall_ms);
    if (device->next_sequence % PW_FRAMES_PER_S == 0) {
        note_figures(self, end_ms);
    }
    return true;
}

bool pw_redraw(const pw_result *rows, pw_time_span span, bool raw, pw_buffer *json, pw_error *error)
{
    redrawing *self = pw_allocate(sizeof *self);
    self->span = span;
    self->raw = raw;
    pw_time_span played = with_settling(span);
    bool ok = pw_playback_play(&self->playback, rows, played, note_use, &self->uses, error) &&
              pw_stream_uses_number(&self->uses, error) &&
              pw_playback_play(&self->playback, rows, played, take_frame, self, error);

    pw_buffer_printf(json,
                     "{\"from_ms\":%" PRId64 ",\"to_ms\":%" PRId64 ",\"waves\":", span.from_ms,
                     span.to_ms);
    pw_traces_finish(&self->traces, json);
    pw_buffer_printf(json, ",\"beats\":[%s],\"figures\":[",
                     self->beats.size > 0 ? (const char *)self->beats.data : "");
    pw_buffer_free(&self->beats);
    const char *comma = "";
    for (size_t i = 0; i < PW_COUNT_OF(self->devices); i++) {
        redrawn_device *device = &self->devices[i];
        if (device->figures.size > 0) {
            pw_buffer_printf(json, "%s%s", comma, device->figures.data);
            comma = ",";
        }
        pw_buffer_free(&device->figures);
        pw_pipeline_destroy(device->pipeline);
    }
    pw_buffer_append_text(json, "]}");
    pw_stream_uses_free(&self->uses);
    free(self);
    return ok;
}
