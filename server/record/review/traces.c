#include "server/record/review/traces.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <jansson.h>

#include "proto/frame.h"
#include "support/text.h"

enum {
    /* The mapping to the wall clock slews by less than this. A missing frame is far more. */
    MAX_SEAM_MS = 20
};

static void append_string(pw_buffer *json, const char *key, const char *text)
{
    json_t *string = json_string(text);
    char *quoted = json_dumps(string, JSON_ENCODE_ANY);
    pw_buffer_printf(json, "\"%s\":%s,", key, quoted != NULL ? quoted : "\"\"");
    free(quoted);
    json_decref(string);
}

/* Two channels may share a name, so a trace that has this frame already is passed over. */
static pw_trace *find_trace(pw_traces *traces, size_t device, const pw_wave_info *info,
                            int64_t wall_ms)
{
    for (size_t i = 0; i < traces->count; i++) {
        pw_trace *trace = &traces->traces[i];
        if (trace->device == device && strcmp(trace->name, info->name) == 0 &&
            trace->to_ms != wall_ms + PW_FRAME_MS) {
            return trace;
        }
    }
    if (traces->count == PW_COUNT_OF(traces->traces)) {
        return NULL;
    }
    pw_trace *trace = &traces->traces[traces->count++];
    pw_text_copy(trace->name, sizeof trace->name, info->name);
    trace->device = device;
    pw_buffer_printf(&trace->json, "{\"device\":%zu,", device);
    append_string(&trace->json, "name", info->name);
    append_string(&trace->json, "label", info->label);
    append_string(&trace->json, "unit", info->unit);
    pw_buffer_append_text(&trace->json, "\"segments\":[");
    return trace;
}

static void end_segment(pw_trace *trace)
{
    double step_ms = (double)(trace->to_ms - trace->from_ms) / (double)trace->point_count;
    pw_buffer_printf(&trace->json, "],\"from_ms\":%" PRId64 ",\"step_ms\":%.9g}", trace->from_ms,
                     step_ms);
    trace->point_count = 0;
}

/* Points stay evenly spaced only if they come at the segment's rate, give or take one. */
static bool continues_segment(const pw_trace *trace, int64_t wall_ms, size_t count)
{
    double usual =
        (double)trace->point_count * PW_FRAME_MS / (double)(trace->to_ms - trace->from_ms);
    return llabs(wall_ms - trace->to_ms) <= MAX_SEAM_MS && fabs((double)count - usual) < 1.5;
}

void pw_traces_add(pw_traces *traces, size_t device, const pw_wave_info *info, int64_t wall_ms,
                   const float *points, size_t count)
{
    pw_trace *trace = count > 0 ? find_trace(traces, device, info, wall_ms) : NULL;
    if (trace == NULL) {
        return;
    }
    if (trace->point_count > 0 && !continues_segment(trace, wall_ms, count)) {
        end_segment(trace);
        pw_buffer_append_text(&trace->json, ",");
    }
    if (trace->point_count == 0) {
        pw_buffer_append_text(&trace->json, "{\"points\":[");
        trace->from_ms = wall_ms;
    }
    for (size_t i = 0; i < count; i++) {
        const char *comma = trace->point_count++ > 0 ? "," : "";
        if (isfinite(points[i])) {
            pw_buffer_printf(&trace->json, "%s%.7g", comma, points[i]);
        } else {
            pw_buffer_printf(&trace->json, "%snull", comma);
        }
    }
    trace->to_ms = wall_ms + PW_FRAME_MS;
}

void pw_traces_finish(pw_traces *traces, pw_buffer *json)
{
    pw_buffer_append_text(json, "[");
    for (size_t i = 0; i < traces->count; i++) {
        pw_trace *trace = &traces->traces[i];
        end_segment(trace);
        pw_buffer_printf(json, "%s%s]}", i > 0 ? "," : "", trace->json.data);
        pw_buffer_free(&trace->json);
    }
    pw_buffer_append_text(json, "]");
    traces->count = 0;
}
