#include "gateway/core/set_point.h"

#include <math.h>

static const float TICK_S = 1.0f / PW_CUFF_LOOP_HZ;

/* How far a check may find the set point out. Under the first, that is mostly its own scatter. */
static const float STEADY_MMHG = 3;
static const float VERIFIED_MMHG = 9;
static const float MOST_SOFTENING = 2;

/* Of each such error, the shares that go into the volume and into its drift. */
static const float STEADY_SHARE = 0.6f;
static const float DRIFT_SHARE = 0.4f;
static const float DRIFT_FADES_S = 40;

/* With the loop closed. A verified spell has room for a whole beat of the slowest heart. */
static const float UNVERIFIED_S = 2;
static const float SHORTEST_S = 4;
static const float LONGEST_S = 20;
static const float LENGTHENING = 1.5f;

/* A change of the mean that calls for a check soon, and one that cannot wait. */
static const float MOVED_MMHG = 5;
static const float JUMPED_MMHG = 12;
static const float MEAN_LAG_S = 0.9f;

/* A check learns most in diastole, so it swings this share of the spread below the mean. */
static const float DIASTOLIC_SHARE = 0.6f;

void pw_set_point_correct(pw_set_point *set_point, const pw_check *check)
{
    const pw_wall_curve *curve = &check->point.curve;
    float error =
        curve->unloaded_volume + set_point->drift_per_s * check->point.age_s - set_point->volume;
    float error_mmhg = fabsf(error) / curve->compliance;
    bool is_first = set_point->checks++ == 0;
    bool steady = !is_first && error_mmhg < STEADY_MMHG;
    bool as_soft = curve->compliance < MOST_SOFTENING * set_point->compliance &&
                   set_point->compliance < MOST_SOFTENING * curve->compliance;
    set_point->verified = as_soft && error_mmhg < VERIFIED_MMHG;
    set_point->compliance = curve->compliance;
    if (!is_first) {
        float share = set_point->checks == 2 && !steady ? 1 : DRIFT_SHARE;
        set_point->drift_per_s += share * error / set_point->since_check_s;
    }
    set_point->volume += steady ? STEADY_SHARE * error : error;
    set_point->interval_s =
        fminf(fmaxf(set_point->interval_s * (steady ? LENGTHENING : 0.5f), SHORTEST_S), LONGEST_S);
    set_point->since_check_s = 0;
    set_point->closed_s = 0;
    set_point->mean_mmhg = check->centre_mmhg + DIASTOLIC_SHARE * set_point->spread_mmhg;
    set_point->smoothed_mmhg = set_point->mean_mmhg;
    set_point->checked_mmhg = set_point->mean_mmhg;
}

void pw_set_point_drift(pw_set_point *set_point)
{
    set_point->since_check_s += TICK_S;
    set_point->volume += set_point->drift_per_s * TICK_S;
    set_point->drift_per_s *= 1 - TICK_S / DRIFT_FADES_S;
}

bool pw_set_point_is_due(pw_set_point *set_point, float pressure_mmhg)
{
    set_point->closed_s += TICK_S;
    set_point->smoothed_mmhg += (pressure_mmhg - set_point->smoothed_mmhg) * TICK_S / MEAN_LAG_S;
    set_point->mean_mmhg += (set_point->smoothed_mmhg - set_point->mean_mmhg) * TICK_S / MEAN_LAG_S;
    set_point->spread_mmhg +=
        (fabsf(pressure_mmhg - set_point->smoothed_mmhg) - set_point->spread_mmhg) * TICK_S /
        (2 * MEAN_LAG_S);
    float moved_mmhg = fabsf(set_point->mean_mmhg - set_point->checked_mmhg);
    float wait_s = set_point->interval_s;
    if (!set_point->verified || moved_mmhg > JUMPED_MMHG) {
        wait_s = UNVERIFIED_S;
    } else if (moved_mmhg > MOVED_MMHG) {
        wait_s = SHORTEST_S;
    }
    return set_point->closed_s >= wait_s;
}

/* The mean lags a pressure that is on the move, and the quicker value carries some of the pulse. */
float pw_set_point_centre_mmhg(const pw_set_point *set_point)
{
    bool jumped = fabsf(set_point->mean_mmhg - set_point->checked_mmhg) > JUMPED_MMHG;
    float mean_mmhg =
        jumped ? 2 * set_point->smoothed_mmhg - set_point->mean_mmhg : set_point->mean_mmhg;
    return mean_mmhg - DIASTOLIC_SHARE * set_point->spread_mmhg;
}
