#include "algorithms/pulse/contour.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/statistics.h"

enum {
    FEWEST_BEATS = 8,
    BEND_POINTS = PW_PRESSURE_HZ * 32 / 1000, /* to each side: wider than a catheter's ringing */
    SMOOTHED_POINTS = PW_PRESSURE_HZ / 5,
};

static const float MOST_LENGTH_DISPARITY = 0.15f;
static const float LEAST_USUAL_SHARE = 0.6f;

/* Ejection lasts between these, times the root of the beat's length in seconds. */
static const float SHORTEST_EJECTION_S = 0.25f;
static const float LONGEST_EJECTION_S = 0.46f;
/* Of the pulse pressure: how far the wave must sag below the chord between its neighbours. */
static const float LEAST_BEND = 0.008f;

void pw_contour_collect(pw_contour_set *set, const pw_pressure_meter *meter)
{
    double now_s = (double)meter->samples / PW_PRESSURE_HZ - meter->resampler.delay_s;
    for (size_t i = meter->beat_count - meter->new_beats; i < meter->beat_count; i++) {
        size_t back = (size_t)lround((now_s - meter->beats[i].foot_s) * PW_PRESSURE_HZ);
        size_t count = (size_t)lroundf(meter->beats[i].period_s * PW_PRESSURE_HZ);
        if (set->count < PW_CONTOUR_MAX_BEATS && count <= PW_CONTOUR_MAX_POINTS &&
            back <= pw_history_count(&meter->wave)) {
            pw_contour *beat = &set->beats[set->count++];
            beat->count = count;
            memcpy(beat->mmhg, pw_history_last(&meter->wave, back), count * sizeof(float));
        }
    }
}

bool pw_contour_average(const pw_contour_set *set, pw_contour *typical)
{
    if (set->count < FEWEST_BEATS) {
        return false;
    }
    float lengths[PW_CONTOUR_MAX_BEATS];
    for (size_t i = 0; i < set->count; i++) {
        lengths[i] = (float)set->beats[i].count;
    }
    *typical = (pw_contour){.count = (size_t)pw_median(lengths, set->count)};
    float used = 0;
    for (const pw_contour *beat = set->beats; beat < set->beats + set->count; beat++) {
        if (pw_disparity((float)beat->count, (float)typical->count) > MOST_LENGTH_DISPARITY) {
            continue;
        }
        used++;
        for (size_t i = 0; i < typical->count; i++) {
            float mmhg = beat->mmhg[i < beat->count ? i : beat->count - 1];
            typical->mmhg[i] += (mmhg - typical->mmhg[i]) / used;
        }
    }
    return used >= FEWEST_BEATS && used >= LEAST_USUAL_SHARE * (float)set->count;
}

size_t pw_contour_notch(const pw_contour *beat)
{
    float points_per_s = sqrtf((float)beat->count * PW_PRESSURE_HZ);
    size_t first = (size_t)(SHORTEST_EJECTION_S * points_per_s);
    size_t last = (size_t)(LONGEST_EJECTION_S * points_per_s);
    const float *mmhg = beat->mmhg;
    float sharpest = LEAST_BEND * (pw_highest(mmhg, beat->count) - mmhg[0]);
    size_t notch = 0;
    for (size_t i = first; i <= last && i + BEND_POINTS < beat->count; i++) {
        float bend = (mmhg[i - BEND_POINTS] + mmhg[i + BEND_POINTS]) / 2 - mmhg[i];
        if (bend > sharpest) {
            sharpest = bend;
            notch = i;
        }
    }
    /* A bend at the edge of the search is the flank of something else. */
    return notch == first || notch == last ? 0 : notch;
}

float pw_contour_pressure_time(const pw_contour *beat, size_t first, size_t end)
{
    if (first > end || end > beat->count) {
        return NAN;
    }
    float share = (float)(end - first) / (float)beat->count;
    return 60 * share * pw_mean(beat->mmhg + first, end - first);
}

/* The arm's resonance lies near 5 Hz, which is where a mean over a fifth of a second is deaf. */
pw_contour pw_contour_aortic(const pw_contour *peripheral)
{
    size_t count = peripheral->count;
    pw_contour aortic = {.count = count};
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < SMOOTHED_POINTS; k++) {
            size_t place = (count + i + k - SMOOTHED_POINTS / 2) % count;
            aortic.mmhg[i] += peripheral->mmhg[place] / SMOOTHED_POINTS;
        }
    }
    return aortic;
}
