#include "algorithms/pulse/variability.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    MIN_VALUES = 10,
    MIN_BENDS = 20, /* a few premature beats sway the median of fewer */
    MIN_BREATHS = 3,
};

static const double WINDOW_S = 60;
static const double MIN_SPAN_S = 30;
/* A beat this much earlier or later than the one before is taken for ectopic, as is customary. */
static const float ECTOPIC_SHARE = 0.2f;
/* Beats sample a breath coarsely, so its highest and lowest are sought over a little more. */
static const float BREATH_OVERLAP = 1.2f;

void pw_variability_reset(pw_variability *variability)
{
    variability->count = 0;
}

void pw_variability_push(pw_variability *variability, const pw_pulse_beat *beat)
{
    pw_pulse_beat *beats = variability->beats;
    size_t old = variability->count == PW_VARIABILITY_BEATS;
    while (old < variability->count && beats[old].time_s < beat->time_s - WINDOW_S) {
        old++;
    }
    variability->count -= old;
    memmove(beats, beats + old, variability->count * sizeof *beats);
    beats[variability->count++] = *beat;
}

static bool has_enough(const pw_variability *variability)
{
    size_t count = variability->count;
    const pw_pulse_beat *beats = variability->beats;
    return count == PW_VARIABILITY_BEATS ||
           (count >= MIN_VALUES && beats[count - 1].time_s - beats[0].time_s >= MIN_SPAN_S);
}

float pw_interval_variability_ms(const pw_variability *variability)
{
    const pw_pulse_beat *beats = variability->beats;
    float squares = 0;
    size_t count = 0;
    for (size_t i = 1; i < variability->count; i++) {
        float change_s = beats[i].interval_s - beats[i - 1].interval_s;
        if (fabsf(change_s) < ECTOPIC_SHARE * beats[i - 1].interval_s) {
            squares += change_s * change_s;
            count++;
        }
    }
    return has_enough(variability) && count >= MIN_VALUES ? 1000 * sqrtf(squares / (float)count)
                                                          : NAN;
}

float pw_irregularity(const pw_variability *variability)
{
    const pw_pulse_beat *beats = variability->beats;
    float shares[PW_VARIABILITY_BEATS];
    size_t count = 0;
    for (size_t i = 1; i < variability->count; i++) {
        float share = pw_disparity(beats[i].interval_s, beats[i - 1].interval_s);
        if (!isnan(share)) {
            shares[count++] = share;
        }
    }
    return has_enough(variability) && count >= MIN_VALUES ? pw_median(shares, count) : NAN;
}

float pw_unpredictability(const pw_variability *variability)
{
    const pw_pulse_beat *beats = variability->beats;
    float bends[PW_VARIABILITY_BEATS];
    float intervals_s[PW_VARIABILITY_BEATS];
    size_t count = 0;
    for (size_t i = 2; i < variability->count; i++) {
        float middle_s = beats[i - 1].interval_s;
        float bend = logf(beats[i - 2].interval_s * beats[i].interval_s / (middle_s * middle_s));
        if (isfinite(bend)) {
            intervals_s[count] = middle_s;
            bends[count++] = fabsf(bend);
        }
    }
    return has_enough(variability) && count >= MIN_BENDS
               ? pw_median(bends, count) / sqrtf(pw_median(intervals_s, count))
               : NAN;
}

static float deviation_percent(const pw_variability *variability, bool of_level)
{
    float values[PW_VARIABILITY_BEATS];
    float heights = 0;
    size_t count = 0;
    for (size_t i = 0; i < variability->count; i++) {
        const pw_pulse_beat *beat = &variability->beats[i];
        if (!isnan(beat->height)) {
            values[count++] = of_level ? beat->level : beat->height;
            heights += beat->height;
        }
    }
    if (!has_enough(variability) || count < MIN_VALUES) {
        return NAN;
    }
    /* A steady drift is no variability. */
    pw_detrend(values, count, PW_TREND_LINE, values);
    return 100 * sqrtf(pw_dot(values, values, count) * (float)count) / heights;
}

float pw_amplitude_variability_percent(const pw_variability *variability)
{
    return deviation_percent(variability, false);
}

float pw_baseline_variability_percent(const pw_variability *variability)
{
    return deviation_percent(variability, true);
}

float pw_pulse_variation_percent(const pw_variability *variability, float breath_s)
{
    const pw_pulse_beat *beats = variability->beats;
    float variations[PW_VARIABILITY_BEATS];
    size_t breaths = 0;
    size_t first = 0;
    float highest = NAN;
    float lowest = NAN;
    for (size_t i = 0; i < variability->count; i++) {
        if (beats[i].time_s - beats[first].time_s > BREATH_OVERLAP * breath_s) {
            if (highest > lowest) {
                variations[breaths++] = 100 * pw_disparity(highest, lowest);
            }
            first = i;
            highest = NAN;
            lowest = NAN;
        }
        highest = fmaxf(highest, beats[i].height);
        lowest = fminf(lowest, beats[i].height);
    }
    return has_enough(variability) && breaths >= MIN_BREATHS ? pw_median(variations, breaths) : NAN;
}
