#include "algorithms/vascular/lag.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"
#include "algorithms/pulse/upstrokes.h"

enum {
    REACH = 23, /* samples, to each side */
    SHIFTS = 2 * REACH + 1,
    FEWEST_POINTS = 5 * (int)PW_PULSE_HZ,
};

static const float LEAST_CORRELATION = 0.8f;
/* A peak this near to the highest may be the true one. */
static const float RIVAL_SHARE = 0.9f;
/* Arteries change slowly, so a peak this near to the last estimate is the same beat. */
static const float SAME_BEAT_S = 0.05f;

void pw_lag_init(pw_lag *lag)
{
    *lag = (pw_lag){.last = {NAN, NAN}, .delay_s = NAN};
}

void pw_lag_push(pw_lag *lag, float first, float second)
{
    if (isnan(first + second)) {
        pw_lag_init(lag);
        return;
    }
    const float points[2] = {first, second};
    for (size_t site = 0; site < 2; site++) {
        /* The fall depends on the vessels beyond the probe, and differs between sites. */
        pw_history_push(&lag->rises[site], fmaxf(points[site] - lag->last[site], 0));
        lag->last[site] = points[site];
    }
}

bool pw_lag_is_ready(const pw_lag *lag)
{
    return pw_history_count(&lag->rises[0]) >= FEWEST_POINTS;
}

static void correlate(const pw_lag *lag, float correlation[SHIFTS])
{
    size_t held = pw_history_count(&lag->rises[0]);
    size_t count = held - (SHIFTS - 1);
    const float *first = pw_history_last(&lag->rises[0], held) + REACH;
    float first_power = pw_dot(first, first, count);
    for (size_t shift = 0; shift < SHIFTS; shift++) {
        const float *second = pw_history_last(&lag->rises[1], held) + shift;
        correlation[shift] =
            pw_dot(first, second, count) / sqrtf(first_power * pw_dot(second, second, count));
    }
}

void pw_lag_measure(pw_lag *lag)
{
    float earlier_s = lag->delay_s;
    lag->delay_s = NAN;
    if (!pw_lag_is_ready(lag)) {
        return;
    }
    float correlation[SHIFTS];
    correlate(lag, correlation);
    float least = fmaxf(LEAST_CORRELATION, RIVAL_SHARE * pw_highest(correlation, SHIFTS));
    size_t peak_count = 0;
    for (size_t i = 1; i + 1 < SHIFTS; i++) {
        const float *at = correlation + i;
        if (!(at[0] >= least && at[0] > at[-1] && at[0] >= at[1])) {
            continue;
        }
        float delay_s = ((float)i - REACH + pw_peak_offset(at[-1], at[0], at[1])) / PW_PULSE_HZ;
        if (fabsf(delay_s - earlier_s) < SAME_BEAT_S) {
            lag->delay_s = delay_s;
            return;
        }
        lag->delay_s = peak_count++ == 0 ? delay_s : NAN;
    }
}
