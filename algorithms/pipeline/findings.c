#include "algorithms/pipeline/findings.h"

#include <math.h>
#include <string.h>

void pw_findings_add_beat(pw_findings *findings, pw_beat_source source, double time_s)
{
    if (findings->beat_count < PW_MAX_BEATS) {
        findings->beats[findings->beat_count++] =
            (pw_beat){source, time_s, NAN, NAN, NAN, PW_BEAT_UNCLASSIFIED};
    }
}

void pw_findings_add_qrs(pw_findings *findings, double time_s, pw_beat_kind kind)
{
    if (findings->beat_count < PW_MAX_BEATS) {
        findings->beats[findings->beat_count++] =
            (pw_beat){PW_BEAT_ECG, time_s, NAN, NAN, NAN, kind};
    }
}

void pw_findings_add_pulse(pw_findings *findings, const pw_pulse_beat *beat)
{
    if (findings->beat_count < PW_MAX_BEATS) {
        findings->beats[findings->beat_count++] =
            (pw_beat){PW_BEAT_PPG,  beat->time_s, beat->interval_s,
                      beat->height, beat->level,  PW_BEAT_UNCLASSIFIED};
    }
}

void pw_findings_add_figure(pw_findings *findings, const char *name, float value)
{
    if (findings->figure_count < PW_MAX_FIGURES) {
        findings->figures[findings->figure_count++] = (pw_figure){name, value};
    }
}

/* Taking the point that moves the trace most keeps a narrow spike, such as an R wave. */
static float farthest_from(float previous, const float *points, size_t count)
{
    float farthest = points[0];
    for (size_t i = 1; i < count; i++) {
        if (fabsf(points[i] - previous) > fabsf(farthest - previous)) {
            farthest = points[i];
        }
    }
    return farthest;
}

void pw_findings_add_wave(pw_findings *findings, const pw_wave_info *info, const float *points,
                          size_t count)
{
    if (findings->wave_count == PW_MAX_WAVES) {
        return;
    }
    pw_wave *wave = &findings->waves[findings->wave_count++];
    wave->info = info;
    wave->count = count < PW_MAX_WAVE_POINTS ? count : PW_MAX_WAVE_POINTS;
    if (count > 0 && count == wave->count) {
        memcpy(wave->points, points, count * sizeof *points);
        return;
    }
    for (size_t i = 0; i < wave->count; i++) {
        size_t first = i * count / wave->count;
        size_t end = (i + 1) * count / wave->count;
        float previous = i == 0 ? points[0] : wave->points[i - 1];
        wave->points[i] = farthest_from(previous, points + first, end - first);
    }
}

const pw_wave *pw_findings_find_wave(const pw_findings *findings, const char *name)
{
    for (size_t i = 0; i < findings->wave_count; i++) {
        if (strcmp(findings->waves[i].info->name, name) == 0) {
            return &findings->waves[i];
        }
    }
    return NULL;
}
