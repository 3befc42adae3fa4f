#include "algorithms/dsp/outliers.h"

#include <math.h>

#include "support/macros.h"

/* Shorter than any upstroke of the pulse, so that bridging hides no beat. */
static const double MAX_BRIDGED_S = 0.05;
/* Over the largest recent step, which is remembered for longer than the slowest heart's beat. */
static const float LEAP_FACTOR = 4;
static const float STEP_MEMORY_S = 5;
/* Over the signal's range, which is remembered for longer than a pause in breathing. */
static const float MARKER_FACTOR = 4;
static const float RANGE_MEMORY_S = 60;
/* The signal is back once it is within this share of the leap. */
static const float RETURN_SHARE = 0.25f;
/* Leaps that fill more than this share of the time, by this much, are noise or flicker. */
static const float MAX_SHARE = 0.25f;
static const float MAX_EXCESS_S = 0.15f;

/* What recorders commonly write for "no data". These need no range to stand out from. */
static const float USUAL_MARKERS[] = {-999, -9999, -99999, -32768};

void pw_outliers_init(pw_outliers *outliers, double rate_hz, float least_leap)
{
    *outliers = (pw_outliers){
        .marker = NAN,
        .least_leap = least_leap,
        .sample_s = (float)(1 / rate_hz),
        .max_bridged = (size_t)fmax(MAX_BRIDGED_S * rate_hz, 1),
        .last = NAN,
        .resolution = INFINITY,
        .low = INFINITY,
        .high = -INFINITY,
    };
}

static bool is_usual_marker(float sample)
{
    for (size_t i = 0; i < PW_COUNT_OF(USUAL_MARKERS); i++) {
        if (sample == USUAL_MARKERS[i]) {
            return true;
        }
    }
    return false;
}

static float beyond_range(const pw_outliers *outliers, float sample)
{
    return fmaxf(outliers->low - sample, sample - outliers->high);
}

static bool leaps(const pw_outliers *outliers, float sample)
{
    float leap = fabsf(sample - outliers->last);
    if (leap > LEAP_FACTOR * outliers->step && leap > LEAP_FACTOR * outliers->resolution &&
        leap > outliers->least_leap) {
        return true;
    }
    /* A failed read is zero. It may be no steeper than an R wave, but it is out of range. */
    return sample == 0 && leap > LEAP_FACTOR * outliers->resolution &&
           beyond_range(outliers, 0) > (outliers->high - outliers->low) / 2;
}

static void learn_step(pw_outliers *outliers, float step)
{
    outliers->step = step > outliers->step ? step : outliers->step;
    outliers->resolution = step > 0 && step < outliers->resolution ? step : outliers->resolution;
}

static float accept(pw_outliers *outliers, float sample)
{
    outliers->low = sample < outliers->low ? sample : outliers->low;
    outliers->high = sample > outliers->high ? sample : outliers->high;
    outliers->bridged = 0;
    outliers->last = sample;
    return sample;
}

static float begin_gap(pw_outliers *outliers, float marker)
{
    outliers->marker = marker;
    outliers->last = NAN;
    return NAN;
}

/* Judges the first of `count` samples, which has leapt. Doubt at their end goes to an outlier. */
static float judge_leap(pw_outliers *outliers, const float *samples, size_t count)
{
    float leap = fabsf(samples[0] - outliers->last);
    size_t room = outliers->max_bridged - outliers->bridged;
    size_t away = 1;
    bool constant = true;
    while (away < count && away <= room &&
           fabsf(samples[away] - outliers->last) > RETURN_SHARE * leap) {
        constant &= samples[away++] == samples[0];
    }
    if (away <= room && outliers->excess_s < MAX_EXCESS_S) {
        outliers->bridged++;
        outliers->excess_s += outliers->sample_s;
        return outliers->last;
    }
    bool far =
        beyond_range(outliers, samples[0]) > MARKER_FACTOR * (outliers->high - outliers->low);
    if (is_usual_marker(samples[0]) || (away > room && constant && far)) {
        return begin_gap(outliers, samples[0]);
    }
    /* A shift of the level must not blunt the test, so only what follows it is learnt. */
    if (away <= room) {
        learn_step(outliers, leap);
    } else if (count > 1) {
        learn_step(outliers, fabsf(samples[1] - samples[0]));
    }
    return accept(outliers, samples[0]);
}

static float judge(pw_outliers *outliers, const float *samples, size_t count)
{
    float sample = samples[0];
    if (sample == outliers->marker) {
        return NAN;
    }
    outliers->marker = NAN;
    if (!isfinite(sample)) {
        return begin_gap(outliers, NAN);
    }
    bool has_history = !isnan(outliers->last) && isfinite(outliers->resolution);
    if (!has_history && is_usual_marker(sample)) {
        return begin_gap(outliers, sample);
    }
    if (has_history && leaps(outliers, sample)) {
        return judge_leap(outliers, samples, count);
    }
    learn_step(outliers, fabsf(sample - outliers->last));
    return accept(outliers, sample);
}

static void forget(pw_outliers *outliers, float elapsed_s)
{
    outliers->excess_s = fmaxf(outliers->excess_s - MAX_SHARE * elapsed_s, 0);
    outliers->step *= expf(-elapsed_s / STEP_MEMORY_S);
    if (!isnan(outliers->last)) {
        float share = 1 - expf(-elapsed_s / RANGE_MEMORY_S);
        outliers->low += share * (outliers->last - outliers->low);
        outliers->high += share * (outliers->last - outliers->high);
    }
}

void pw_outliers_push(pw_outliers *outliers, const float *samples, size_t count, float *output)
{
    for (size_t i = 0; i < count; i++) {
        output[i] = judge(outliers, samples + i, count - i);
    }
    forget(outliers, (float)count * outliers->sample_s);
}
