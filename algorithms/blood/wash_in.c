#include "algorithms/blood/wash_in.h"

#include <math.h>
#include <string.h>

#include "algorithms/dsp/least_squares.h"
#include "algorithms/dsp/statistics.h"

enum {
    BASELINE,
    RISE,
    ONSET,
    LOG_VENTRICLE,
    LOG_ATRIUM,
    LOG_SMEAR,
    DRIFT,
    DROOP,
    PARAMETER_COUNT
};

enum {
    COMPARED_BEATS = 7, /* to each side of a candidate for the rise */
    BEATS_BEFORE = 20,
    BEATS_AFTER = 26, /* over five time constants of the weakest heart */
    SMOOTHED_BEATS = 9,
    PRIOR_COUNT = 5,
};

/*
 * The atrium and the arteries mix too, and for longer where the blood is slow. What we expect of
 * them, as shares of the time from the breath, and within what factor.
 */
static const double ATRIUM_STAY_SHARE = 0.022;
static const double ATRIUM_LOG_SD = 0.1;
static const double SMEAR_SHARE = 0.04;
static const double SMEAR_LOG_SD = 0.15;
/* The ventricle is drawn a little towards the usual, or it can change places with the atrium. */
static const double USUAL_VENTRICLE_BEATS = 1.3;
static const double VENTRICLE_LOG_SD = 0.35;
static const double DRIFT_SD_PCT_S = 0.01;
/* No beat is surer than this, however quiet the baseline: hearts vary. */
static const float LEAST_NOISE_PCT = 0.05f;
/* More than this share of the stretch without a beat is too many lost. */
static const float MOST_LOST_SHARE = 0.25f;

typedef struct {
    const float *times_s;
    const float *percents;
    size_t count;
    double noise_pct;
    double beat_s;
} saturations;

/* Two stirred chambers in a row. */
static double stirred_share(double since_s, double one_s, double other_s)
{
    if (since_s <= 0) {
        return 0;
    }
    other_s = fabs(one_s - other_s) < 1e-5 ? one_s - 1e-5 : other_s;
    return 1 -
           (one_s * exp(-since_s / one_s) - other_s * exp(-since_s / other_s)) / (one_s - other_s);
}

/* The same, smeared by a bell curve: Gauss and Hermite's three points stand for it. */
static double arrived_share(double since_s, double ventricle_s, double atrium_s, double smear_s)
{
    double reach_s = sqrt(3) * smear_s;
    return (stirred_share(since_s - reach_s, ventricle_s, atrium_s) +
            4 * stirred_share(since_s, ventricle_s, atrium_s) +
            stirred_share(since_s + reach_s, ventricle_s, atrium_s)) /
           6;
}

static double curve_at(const double *p, double time_s)
{
    double since_s = time_s - p[ONSET];
    double share =
        arrived_share(since_s, exp(p[LOG_VENTRICLE]), exp(p[LOG_ATRIUM]), exp(p[LOG_SMEAR]));
    return p[BASELINE] + p[DRIFT] * since_s + share * (p[RISE] + p[DROOP] * since_s);
}

static void find_residuals(const void *context, const double *p, double *residuals)
{
    const saturations *data = context;
    for (size_t i = 0; i < data->count; i++) {
        residuals[i] = (curve_at(p, data->times_s[i]) - data->percents[i]) / data->noise_pct;
    }
    double journey_s = fmax(p[ONSET], 1);
    double atrium_s = data->beat_s / log1p(data->beat_s / (ATRIUM_STAY_SHARE * journey_s));
    double *priors = residuals + data->count;
    priors[0] = (p[LOG_VENTRICLE] - log(USUAL_VENTRICLE_BEATS * data->beat_s)) / VENTRICLE_LOG_SD;
    priors[1] = (p[LOG_ATRIUM] - log(atrium_s)) / ATRIUM_LOG_SD;
    priors[2] = (p[LOG_SMEAR] - log(SMEAR_SHARE * journey_s)) / SMEAR_LOG_SD;
    priors[3] = p[DRIFT] / DRIFT_SD_PCT_S;
    priors[4] = p[DROOP] / DRIFT_SD_PCT_S;
}

static float median_of(const float *values, size_t count)
{
    float copy[SMOOTHED_BEATS];
    memcpy(copy, values, count * sizeof *copy);
    return pw_median(copy, count);
}

/* The beat with the most rise across it; 0 if no beat is in that time. */
static size_t find_rise(const pw_saturations *beats, float earliest_s, float latest_s)
{
    size_t steepest = 0;
    float most_pct = -INFINITY;
    for (size_t i = COMPARED_BEATS; i + BEATS_AFTER <= beats->count; i++) {
        const float *at = beats->percents + i;
        float rise_pct = pw_mean(at, COMPARED_BEATS) - pw_mean(at - COMPARED_BEATS, COMPARED_BEATS);
        if (beats->times_s[i] >= earliest_s && beats->times_s[i] <= latest_s &&
            rise_pct > most_pct) {
            most_pct = rise_pct;
            steepest = i;
        }
    }
    return steepest;
}

/* Twice, since the noise that weighs the beats against the priors is known only from a fit. */
static void fit_stretch(saturations *data, double *p, double *deviations)
{
    const double lowest[PARAMETER_COUNT] = {0, -50, data->times_s[0], -2, -3, -3, -1, -1};
    const double highest[PARAMETER_COUNT] = {110, 50, data->times_s[data->count - 1], 3, 1, 1,
                                             1,   1};
    pw_fit_problem problem = {
        PARAMETER_COUNT, data->count + PRIOR_COUNT, lowest, highest, find_residuals, data};
    for (int pass = 0; pass < 2; pass++) {
        double misfit = pw_fit_minimise(&problem, p) / (double)(data->count - PARAMETER_COUNT);
        data->noise_pct = fmax(data->noise_pct * sqrt(misfit), LEAST_NOISE_PCT);
    }
    pw_fit_deviations(&problem, p, deviations);
}

bool pw_wash_in_fit(const pw_saturations *beats, float earliest_s, float latest_s, pw_wash_in *fit)
{
    size_t middle = find_rise(beats, earliest_s, latest_s);
    if (middle == 0) {
        return false;
    }
    size_t first = middle > BEATS_BEFORE ? middle - BEATS_BEFORE : 0;
    size_t count = middle + BEATS_AFTER - first;
    float beat_s = pw_mean(beats->intervals_s + first, count);
    saturations data = {beats->times_s + first, beats->percents + first, count, 3 * LEAST_NOISE_PCT,
                        beat_s};
    float span_s = data.times_s[data.count - 1] - data.times_s[0];
    if ((float)data.count * beat_s < (1 - MOST_LOST_SHARE) * span_s) {
        return false;
    }
    float before_pct = median_of(data.percents, COMPARED_BEATS);
    double p[PARAMETER_COUNT] = {
        [BASELINE] = before_pct,
        [RISE] =
            median_of(data.percents + data.count - COMPARED_BEATS, COMPARED_BEATS) - before_pct,
        [ONSET] = beats->times_s[middle] - 2 * beat_s,
        [LOG_VENTRICLE] = log(2.5 * beat_s),
        [LOG_ATRIUM] = log(0.7 * beat_s),
        [LOG_SMEAR] = log(SMEAR_SHARE * beats->times_s[middle]),
    };
    double deviations[PARAMETER_COUNT];
    fit_stretch(&data, p, deviations);
    *fit = (pw_wash_in){
        .baseline_pct = (float)p[BASELINE],
        .rise_pct = (float)p[RISE],
        .onset_s = (float)p[ONSET],
        .ventricle_s = (float)exp(p[LOG_VENTRICLE]),
        .atrium_s = (float)exp(p[LOG_ATRIUM]),
        .smear_s = (float)exp(p[LOG_SMEAR]),
        .drift_pct_s = (float)p[DRIFT],
        .droop_pct_s = (float)p[DROOP],
        .rise_sd_pct = (float)deviations[RISE],
        .ventricle_sd = (float)deviations[LOG_VENTRICLE],
        .noise_pct = (float)data.noise_pct,
        .beat_s = beat_s,
        .from_s = data.times_s[0],
        .to_s = data.times_s[data.count - 1],
    };
    return true;
}

float pw_wash_in_at(const pw_wash_in *fit, float time_s)
{
    const double p[PARAMETER_COUNT] = {
        fit->baseline_pct,   fit->rise_pct,      fit->onset_s,     logf(fit->ventricle_s),
        logf(fit->atrium_s), logf(fit->smear_s), fit->drift_pct_s, fit->droop_pct_s,
    };
    return (float)curve_at(p, time_s);
}

float pw_wash_in_time_s(const pw_wash_in *fit, float share)
{
    double early_s = -2 * fit->smear_s;
    double late_s = 4 * (fit->ventricle_s + fit->atrium_s + fit->smear_s);
    for (int i = 0; i < 16; i++) {
        double middle_s = (early_s + late_s) / 2;
        if (arrived_share(middle_s, fit->ventricle_s, fit->atrium_s, fit->smear_s) < share) {
            early_s = middle_s;
        } else {
            late_s = middle_s;
        }
    }
    return fit->onset_s + (float)late_s;
}

float pw_wash_out_time_s(const pw_saturations *beats, const pw_wash_in *fit, float level_pct)
{
    for (size_t i = 0; i + SMOOTHED_BEATS <= beats->count; i++) {
        if (beats->times_s[i] > fit->to_s &&
            median_of(beats->percents + i, SMOOTHED_BEATS) < level_pct) {
            return beats->times_s[i + SMOOTHED_BEATS / 2];
        }
    }
    return NAN;
}

float pw_ejection_fraction(float time_constant_beats)
{
    return -expm1f(-1 / time_constant_beats);
}
