#include "algorithms/blood/colours.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/pulse/upstrokes.h"

enum {
    MOST_POINTS = 24 /* from one call */
};

/* The stretch about a beat's peak that is used, in beats: it holds one upstroke at any site. */
static const float BEFORE_PEAK = 0.6f;
static const float AFTER_PEAK = 0.4f;
static const float LONGEST_BEAT_S = 1.2f;

void pw_colours_init(pw_colours *colours, double rate_hz, const float *ceilings, size_t count)
{
    colours->count = count <= PW_MAX_COLOURS ? count : 0;
    colours->points = 0;
    for (size_t k = 0; k < colours->count; k++) {
        pw_light_init(&colours->lights[k], rate_hz, ceilings[k]);
    }
}

static void push_part(pw_colours *colours, const float *const *samples, size_t first, size_t count)
{
    size_t written = 0;
    for (size_t k = 0; k < colours->count; k++) {
        pw_light *light = &colours->lights[k];
        float levels[MOST_POINTS];
        written = pw_resampler_push(&light->resampler, samples[k] + first, count, levels);
        for (size_t i = 0; i < written; i++) {
            if (pw_light_is_usable(light, levels[i])) {
                pw_light_push(light, levels[i]);
            } else {
                pw_history_push(&light->wave, NAN);
            }
        }
    }
    colours->points += written;
}

void pw_colours_push(pw_colours *colours, const float *const *samples, size_t count)
{
    for (size_t done = 0; colours->count > 0 && done < count;) {
        size_t part = pw_resampler_fitting(&colours->lights->resampler, count - done, MOST_POINTS);
        push_part(colours, samples, done, part);
        done += part;
    }
}

/* Slopes, less their trend, keep the upstroke and lose breathing and any change of saturation. */
static void cut_slopes(const pw_light *light, size_t back, size_t count, float *slopes)
{
    const float *wave = pw_history_last(&light->wave, back);
    for (size_t i = 0; i < count; i++) {
        slopes[i] = wave[i + 1] - wave[i];
    }
    pw_detrend(slopes, count, PW_TREND_PARABOLA, slopes);
}

bool pw_colours_of_beat(const pw_colours *colours, const pw_pulse_beat *beat, size_t reference,
                        float *ratios)
{
    if (!(beat->interval_s > 0) || reference >= colours->count) {
        return false;
    }
    const pw_light *lights = colours->lights;
    double length = fminf(beat->interval_s, LONGEST_BEAT_S) * PW_PULSE_HZ;
    double peak = (beat->time_s + lights->resampler.delay_s) * PW_PULSE_HZ;
    double back = round((double)colours->points - peak + BEFORE_PEAK * length);
    size_t count = (size_t)((BEFORE_PEAK + AFTER_PEAK) * length);
    if (count < 3 || !(back > (double)count) || back > (double)pw_history_count(&lights->wave)) {
        return false;
    }
    /* The outline is that of all lights together, since one light's own noise would inflate it. */
    float waves[PW_MAX_COLOURS][PW_MAX_DETREND];
    float outline[PW_MAX_DETREND] = {0};
    for (size_t k = 0; k < colours->count; k++) {
        cut_slopes(&lights[k], (size_t)back, count, waves[k]);
        for (size_t i = 0; i < count; i++) {
            outline[i] += waves[k][i];
        }
    }
    float unit = pw_dot(waves[reference], outline, count);
    for (size_t k = 0; k < colours->count; k++) {
        ratios[k] = pw_dot(waves[k], outline, count) / unit;
    }
    return unit > 0;
}
