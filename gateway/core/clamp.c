#include "gateway/core/clamp.h"

#include <math.h>

static const float TICK_S = 1.0f / PW_CUFF_LOOP_HZ;

/* No pulse reaches further from its mean, so a clamp that has lost the artery stops here. */
static const float MOST_BELOW_MMHG = 70;
static const float MOST_ABOVE_MMHG = 140;
static const float MOST_ERROR_MMHG = 50;

/* The RMS of the pulse that is left. Under this the wave is late, but about the right size. */
static const float MOST_REMAINDER_MMHG = 15;
static const float REMAINDER_LAG_S = 2;

/* While a valve is short of flow, running further ahead of it would only make it overshoot. */
static const float MOST_LEAD_MMHG = 32;

static const float MOST_STIFFENING = 1.8f;
/* A valve that is short of flow seems to lag more than it does. */
static const float MOST_LAG_S = 0.025f;

static float within(float value, float low, float high)
{
    return value < low ? low : value > high ? high : value;
}

void pw_clamp_close(pw_clamp *clamp, const pw_check *check)
{
    clamp->point = check->point;
    clamp->lost_s = 0;
    clamp->integral_mmhg = check->centre_mmhg;
    clamp->centre_mmhg = check->centre_mmhg;
    pw_tuner_resume(&clamp->tuner, check->point.delay_s, check->centre_mmhg);
}

/* Away from its set point the artery is stiffer, and its volume understates the error. */
static float error_of(const pw_wall_curve *curve, float excess)
{
    float reach = excess / (excess < 0 ? curve->reach_below : curve->reach_above);
    float stiffening = fminf(1 + reach * reach, MOST_STIFFENING);
    return within(stiffening * excess / curve->compliance, -MOST_ERROR_MMHG, MOST_ERROR_MMHG);
}

float pw_clamp_push(pw_clamp *clamp, float excess, float pressure_mmhg, float unity_peak)
{
    float error_mmhg = error_of(&clamp->point.curve, excess);
    clamp->remainder_power +=
        (error_mmhg * error_mmhg - clamp->remainder_power) * TICK_S / REMAINDER_LAG_S;
    pw_tuner_push(&clamp->tuner, error_mmhg, pressure_mmhg, unity_peak);

    float push_mmhg_per_s = clamp->tuner.gain_per_s * error_mmhg;
    float wanted_mmhg =
        fminf(clamp->integral_mmhg + push_mmhg_per_s * TICK_S, pressure_mmhg + MOST_LEAD_MMHG);
    clamp->integral_mmhg = within(wanted_mmhg, fmaxf(clamp->centre_mmhg - MOST_BELOW_MMHG, 0),
                                  clamp->centre_mmhg + MOST_ABOVE_MMHG);
    clamp->lost_s = clamp->integral_mmhg == wanted_mmhg ? 0 : clamp->lost_s + TICK_S;
    return clamp->integral_mmhg + push_mmhg_per_s * fminf(clamp->point.lag_s, MOST_LAG_S);
}

bool pw_clamp_keeps_up(const pw_clamp *clamp)
{
    return clamp->remainder_power < MOST_REMAINDER_MMHG * MOST_REMAINDER_MMHG;
}
