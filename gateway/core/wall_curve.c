#include "gateway/core/wall_curve.h"

#include <math.h>
#include <stdbool.h>

enum {
    BANDS = 20,
    MOST_PAIRS = 16,
    LEAST_PAIRS = 2,
    TRIALS_PER_BAND = 4,
    LEAST_FITTED_BANDS = 6,
};

/* Only the top of the peak is fitted, since the laws differ most in their tails. */
static const float FITTED_SHARE = 0.4f;
/* A peak is believed once the compliance is seen to fall this low on both sides. */
static const float FLANK_SHARE = 0.85f;
/* The RMS misfit over the peak's height, beyond which something else moved the light. */
static const float MOST_MISFIT = 0.12f;
/* From one reach to the other. Noise on a straight line makes peaks outside these. */
static const float NARROWEST_MMHG = 10;
static const float WIDEST_MMHG = 150;

typedef struct {
    float pairs_mmhg[MOST_PAIRS]; /* sorted */
    unsigned count;
    float last_mmhg;
    float last_at;
    int last_direction; /* 0 before the first passage */
} band_passages;

/* Compliances are in bands a mmHg. One with no weight is not known. */
typedef struct {
    float compliances[BANDS];
    float weights[BANDS];
} band_profile;

typedef struct {
    float peak_band;
    float height;
    float falls[2]; /* the coefficients below and above the peak */
    bool pointed;
    float misfit;
} peak_fit;

static void add_passage(band_passages *band, int direction, float mmhg, float at, size_t period)
{
    if (band->last_direction == -direction && at - band->last_at < (float)period &&
        band->count < MOST_PAIRS) {
        float pair_mmhg = (mmhg + band->last_mmhg) / 2;
        unsigned slot = band->count++;
        for (; slot > 0 && band->pairs_mmhg[slot - 1] > pair_mmhg; slot--) {
            band->pairs_mmhg[slot] = band->pairs_mmhg[slot - 1];
        }
        band->pairs_mmhg[slot] = pair_mmhg;
    }
    band->last_direction = direction;
    band->last_mmhg = mmhg;
    band->last_at = at;
}

/* The load on the wall's spring, less the artery's own pressure. */
static float load_mmhg(const pw_wall_trace *trace, size_t i)
{
    return -trace->pressures_mmhg[i] -
           trace->viscosity * (trace->volumes[i + 1] - trace->volumes[i - 1]) / 2;
}

static void find_passages(const pw_wall_trace *trace, float lowest, float width,
                          band_passages bands[BANDS])
{
    int last_edge = -BANDS;
    float last_mmhg = 0;
    for (size_t i = 1; i + 2 < trace->count; i++) {
        float from = (trace->volumes[i] - lowest) / width;
        float to = (trace->volumes[i + 1] - lowest) / width;
        int direction = to > from ? 1 : -1;
        for (int band = (int)from; band != (int)to; band += direction) {
            int edge = band + (direction > 0);
            float share = ((float)edge - from) / (to - from);
            float mmhg = (1 - share) * load_mmhg(trace, i) + share * load_mmhg(trace, i + 1);
            if (edge == last_edge + direction && band < BANDS) {
                add_passage(&bands[band], direction, (float)direction * (mmhg - last_mmhg),
                            (float)i + share, trace->period);
            }
            last_edge = edge;
            last_mmhg = mmhg;
        }
    }
}

static band_profile profile_of(const band_passages bands[BANDS])
{
    band_profile profile = {0};
    for (int i = 0; i < BANDS; i++) {
        unsigned count = bands[i].count;
        if (count < LEAST_PAIRS) {
            continue;
        }
        float mmhg = (bands[i].pairs_mmhg[count / 2] + bands[i].pairs_mmhg[(count - 1) / 2]) / 2;
        if (mmhg > 0) {
            profile.compliances[i] = 1 / mmhg;
            profile.weights[i] = (float)count;
        }
    }
    return profile;
}

/* Least squares. The two flanks share no band, so each is eliminated by itself. */
static peak_fit fit_peak(const band_profile *profile, float peak_band, bool pointed)
{
    float weight = 0;
    float sum = 0;
    float squares = 0;
    struct {
        float x, xx, xy;
    } flanks[2] = {0};
    for (int i = 0; i < BANDS; i++) {
        float offset = (float)i + 0.5f - peak_band;
        float x = pointed ? fabsf(offset) : offset * offset;
        float w = profile->weights[i];
        float y = profile->compliances[i];
        weight += w;
        sum += w * y;
        squares += w * y * y;
        flanks[offset > 0].x += w * x;
        flanks[offset > 0].xx += w * x * x;
        flanks[offset > 0].xy += w * x * y;
    }
    float above = sum;
    float below = weight;
    for (int side = 0; side < 2; side++) {
        above -= flanks[side].x * flanks[side].xy / flanks[side].xx;
        below -= flanks[side].x * flanks[side].x / flanks[side].xx;
    }
    peak_fit fit = {.peak_band = peak_band, .height = above / below, .pointed = pointed};
    float left = squares - fit.height * sum;
    for (int side = 0; side < 2; side++) {
        fit.falls[side] = (fit.height * flanks[side].x - flanks[side].xy) / flanks[side].xx;
        left += fit.falls[side] * flanks[side].xy;
    }
    bool is_peak = fit.falls[0] > 0 && fit.falls[1] > 0;
    fit.misfit = is_peak ? sqrtf(fmaxf(left, 0) / weight) / fit.height : INFINITY;
    return fit;
}

static peak_fit best_peak(const band_profile *profile, int first, int last)
{
    peak_fit best = {.misfit = INFINITY};
    for (int trial = (first + 1) * TRIALS_PER_BAND; trial <= last * TRIALS_PER_BAND; trial++) {
        for (int pointed = 0; pointed < 2; pointed++) {
            peak_fit fit = fit_peak(profile, (float)trial / TRIALS_PER_BAND, pointed);
            best = fit.misfit < best.misfit ? fit : best;
        }
    }
    return best;
}

static float smoothed(const band_profile *profile, int band)
{
    const float *around = &profile->compliances[band - 1];
    return (around[0] + around[1] + around[2]) / 3;
}

/* Walks down one flank, and returns its last band that is fitted. */
static int flank_end(const band_profile *profile, int top, int step, bool *falls)
{
    float height = smoothed(profile, top);
    int end = top;
    *falls = false;
    for (int i = top + step; i >= 0 && i < BANDS && profile->weights[i] > 0; i += step) {
        *falls |= profile->compliances[i] < FLANK_SHARE * height;
        if (profile->compliances[i] < FITTED_SHARE * height) {
            break;
        }
        end = i;
    }
    return end;
}

static float reach_bands(const peak_fit *fit, int side)
{
    float reach = fit->height / fit->falls[side];
    return fit->pointed ? reach : sqrtf(reach);
}

pw_curve_verdict pw_wall_curve_find(const pw_wall_trace *trace, pw_wall_curve *curve)
{
    float lowest = INFINITY;
    float highest = -INFINITY;
    for (size_t i = 0; i < trace->count; i++) {
        lowest = fminf(lowest, trace->volumes[i]);
        highest = fmaxf(highest, trace->volumes[i]);
    }
    float width = (highest - lowest) / BANDS;
    if (!(width > 0)) {
        return PW_CURVE_UNCLEAR;
    }
    band_passages bands[BANDS] = {0};
    find_passages(trace, lowest, width, bands);
    band_profile profile = profile_of(bands);

    int top = 1;
    for (int i = 2; i < BANDS - 1; i++) {
        top = smoothed(&profile, i) > smoothed(&profile, top) ? i : top;
    }
    bool falls_below;
    bool falls_above;
    int first = flank_end(&profile, top, -1, &falls_below);
    int last = flank_end(&profile, top, 1, &falls_above);
    if (!falls_below || !falls_above) {
        return falls_below ? PW_CURVE_COLLAPSED
                           : (falls_above ? PW_CURVE_DISTENDED : PW_CURVE_UNCLEAR);
    }
    for (int i = 0; i < BANDS; i++) {
        profile.weights[i] = i >= first && i <= last ? profile.weights[i] : 0;
    }
    peak_fit fit = best_peak(&profile, first, last);
    /* A band is 1 / height mmHg wide at the peak. */
    float span_mmhg = (reach_bands(&fit, 0) + reach_bands(&fit, 1)) / fit.height;
    if (!(fit.misfit < MOST_MISFIT && last - first >= LEAST_FITTED_BANDS - 1 &&
          span_mmhg > NARROWEST_MMHG && span_mmhg < WIDEST_MMHG)) {
        return PW_CURVE_UNCLEAR;
    }
    *curve = (pw_wall_curve){.unloaded_volume = lowest + fit.peak_band * width,
                             .compliance = fit.height * width,
                             .reach_below = reach_bands(&fit, 0) * width,
                             .reach_above = reach_bands(&fit, 1) * width};
    return PW_CURVE_FOUND;
}
