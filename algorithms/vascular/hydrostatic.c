#include "algorithms/vascular/hydrostatic.h"

#include <float.h>
#include <math.h>

enum {
    /* A finger's tone drifts, so each second is compared only with a rise and a fall around it. */
    NEIGHBOURS_S = 19,
    FEWEST_SECONDS = 40,
    /* Breathing and tone make this many seconds in a row err together. */
    ALIKE_SECONDS = 4,
    TRIAL_PRESSURES = 48,
};

static const float MOST_STEADY_CM_S = 8;
static const double LOWEST_MMHG = 45;
static const double HIGHEST_MMHG = 220;
static const double USUAL_MMHG = 90;
static const float LEAST_DISTENDING_MMHG = 5;
/* Real walls follow the law only roughly, and no scatter shows by how much. */
static const float WALL_LAW_SD = 0.08f;

/*
 * How far the other laws (an arctangent, an exponential stiffness, a clip that presses) put each
 * estimate out, as SDs of its logarithm. The timing also depends on which arteries rise.
 */
static const double HEIGHT_LAW_SD = 0.36;
static const double TIMING_LAW_SD = 0.25;
static const double DISAGREEING_SDS = 2;
/* The trials are even in 1 / pressure, as the bend is, up to that of this pressure. */
static const double LOWEST_TRIAL_MMHG = 40;

float pw_arm_steady_height(const pw_arm_record *record, size_t second)
{
    if (second == 0 || second + 1 >= record->count) {
        return NAN;
    }
    const pw_arm_second *now = &record->seconds[second];
    bool steady = fabsf(now[1].hand_cm - now[-1].hand_cm) < 2 * MOST_STEADY_CM_S;
    return steady ? now->pulse_height : NAN;
}

/* The pressure across the wall, as a share of that with the hand level. */
static float distension(float mean_mmhg, float hand_cm)
{
    return fmaxf(mean_mmhg - PW_BLOOD_MMHG_PER_CM * hand_cm, LEAST_DISTENDING_MMHG) / mean_mmhg;
}

float pw_pressure_curve_height(const pw_pressure_curve *curve, float hand_cm)
{
    return curve->level_height / distension(curve->mean_mmhg, hand_cm);
}

/* ln of what the pulse's height would have been with the hand level. */
static float levelled(const pw_arm_record *record, size_t second, float mean_mmhg)
{
    return logf(pw_arm_steady_height(record, second) *
                distension(mean_mmhg, record->seconds[second].hand_cm));
}

/* Each value less the mean of its neighbours, which takes out a drift. NAN gives 0. */
static void remove_drift(const double *values, size_t count, double *left)
{
    for (size_t i = 0; i < count; i++) {
        double sum = 0;
        unsigned known = 0;
        for (size_t j = i > NEIGHBOURS_S ? i - NEIGHBOURS_S : 0; j <= i + NEIGHBOURS_S && j < count;
             j++) {
            sum += isnan(values[j]) ? 0 : values[j];
            known += isnan(values[j]) ? 0 : 1;
        }
        left[i] = isnan(values[i]) ? 0 : values[i] - sum / known;
    }
}

static void find_residuals(const void *context, const double *parameters, double *residuals)
{
    const pw_arm_record *record = context;
    double curve[PW_MAX_ARM_SECONDS] = {0};
    for (size_t i = 0; i < record->count; i++) {
        double mmhg = parameters[0] - PW_BLOOD_MMHG_PER_CM * record->seconds[i].hand_cm;
        curve[i] = log(pw_arm_steady_height(record, i) * fmax(mmhg, LEAST_DISTENDING_MMHG));
    }
    remove_drift(curve, record->count, residuals);
}

/* The slope of the arrival times against what the law makes of each height. */
static float fit_transit_s(const pw_arm_record *record, float mean_mmhg)
{
    double count = 0;
    double x_sum = 0;
    double y_sum = 0;
    double xx_sum = 0;
    double xy_sum = 0;
    for (size_t i = 0; i < record->count; i++) {
        const pw_arm_second *second = &record->seconds[i];
        if (!isnan(second->arrival_s) && !isnan(pw_arm_steady_height(record, i))) {
            double x = 1 / sqrt(distension(mean_mmhg, second->hand_cm));
            count++;
            x_sum += x;
            y_sum += second->arrival_s;
            xx_sum += x * x;
            xy_sum += x * second->arrival_s;
        }
    }
    if (count < FEWEST_SECONDS) {
        return NAN;
    }
    return (float)((count * xy_sum - x_sum * y_sum) / (count * xx_sum - x_sum * x_sum));
}

pw_pressure_curve pw_pressure_curve_fit(const pw_arm_record *record)
{
    pw_fit_problem problem = {1,     record->count, &LOWEST_MMHG, &HIGHEST_MMHG, find_residuals,
                              record};
    double mean_mmhg = USUAL_MMHG;
    double squares = pw_fit_minimise(&problem, &mean_mmhg);
    double log_sum = 0;
    unsigned count = 0;
    for (size_t i = 0; i < record->count; i++) {
        float value = levelled(record, i, (float)mean_mmhg);
        log_sum += isnan(value) ? 0 : value;
        count += isnan(value) ? 0 : 1;
    }
    if (count < FEWEST_SECONDS || !(mean_mmhg > LOWEST_MMHG && mean_mmhg < HIGHEST_MMHG)) {
        return (pw_pressure_curve){NAN, NAN, NAN, NAN, NAN};
    }
    double unit_sd;
    pw_fit_deviations(&problem, &mean_mmhg, &unit_sd);
    double scatter = sqrt(squares / count);
    return (pw_pressure_curve){
        .mean_mmhg = (float)mean_mmhg,
        .sd_mmhg = (float)hypot(unit_sd * scatter * sqrt(ALIKE_SECONDS), WALL_LAW_SD * mean_mmhg),
        .level_height = (float)exp(log_sum / count),
        .scatter = (float)scatter,
        .transit_s = fit_transit_s(record, (float)mean_mmhg),
    };
}

/* The sum of squares that a transit time of any length leaves, under this pressure. */
static double timing_misfit(const pw_arm_record *record, const double *arrivals_s,
                            const double *changes_s, float mean_mmhg)
{
    double slowness[PW_MAX_ARM_SECONDS] = {0};
    double changes[PW_MAX_ARM_SECONDS];
    for (size_t i = 0; i < record->count; i++) {
        slowness[i] = isnan(arrivals_s[i])
                          ? NAN
                          : 1 / sqrt(distension(mean_mmhg, record->seconds[i].hand_cm));
    }
    remove_drift(slowness, record->count, changes);
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (size_t i = 0; i < record->count; i++) {
        xx += changes[i] * changes[i];
        xy += changes[i] * changes_s[i];
        yy += changes_s[i] * changes_s[i];
    }
    return yy - xy * xy / xx;
}

/* The logarithm of the pressure, and its SD from noise. False if too few seconds are timed. */
static bool fit_timing(const pw_arm_record *record, double *log_mmhg, double *sd)
{
    double arrivals_s[PW_MAX_ARM_SECONDS] = {0};
    double changes_s[PW_MAX_ARM_SECONDS];
    unsigned count = 0;
    for (size_t i = 0; i < record->count; i++) {
        arrivals_s[i] = isnan(pw_arm_steady_height(record, i)) ? NAN : record->seconds[i].arrival_s;
        count += isnan(arrivals_s[i]) ? 0 : 1;
    }
    if (count < FEWEST_SECONDS) {
        return false;
    }
    remove_drift(arrivals_s, record->count, changes_s);
    const double step_per_mmhg = 1 / LOWEST_TRIAL_MMHG / TRIAL_PRESSURES;
    double misfits[TRIAL_PRESSURES];
    double least = INFINITY;
    for (int i = 0; i < TRIAL_PRESSURES; i++) {
        misfits[i] =
            timing_misfit(record, arrivals_s, changes_s, (float)(1 / ((i + 1) * step_per_mmhg)));
        least = fmin(least, misfits[i]);
    }
    double variance = least / count * fmax(ALIKE_SECONDS, record->arrival_window_s) + DBL_MIN;
    double moments[3] = {0};
    for (int i = 0; i < TRIAL_PRESSURES; i++) {
        double likelihood = exp((least - misfits[i]) / (2 * variance));
        moments[0] += likelihood;
        moments[1] += likelihood * (i + 1);
        moments[2] += likelihood * (i + 1) * (i + 1);
    }
    double steps = moments[1] / moments[0];
    *log_mmhg = -log(steps * step_per_mmhg);
    *sd = sqrt(fmax(moments[2] / moments[0] / (steps * steps) - 1, 0));
    return true;
}

pw_arm_pressure pw_arm_pressure_fit(const pw_arm_record *record, const pw_pressure_curve *curve)
{
    double by_timing;
    double timing_sd;
    pw_arm_pressure result = {NAN, NAN, fit_timing(record, &by_timing, &timing_sd)};
    if (!result.timed) {
        return result;
    }
    timing_sd = hypot(timing_sd, TIMING_LAW_SD);
    double by_height = log(curve->mean_mmhg);
    double both_sd = hypot(timing_sd, HEIGHT_LAW_SD);
    if (fabs(by_timing - by_height) < DISAGREEING_SDS * both_sd) {
        double timing_share = pow(HEIGHT_LAW_SD / both_sd, 2);
        result.mean_mmhg = (float)exp(by_height + timing_share * (by_timing - by_height));
        result.margin_mmhg =
            result.mean_mmhg * (float)expm1(2 * timing_sd * HEIGHT_LAW_SD / both_sd);
    }
    return result;
}
