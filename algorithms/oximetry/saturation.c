#include "algorithms/oximetry/saturation.h"

#include <math.h>

/* How far the ratio may wander in a second, squared: about half a point of saturation. */
static const float DRIFT_VARIANCE_PER_S = 0.02f * 0.02f;
/* Windows overlap, so a new one is worth only its share of this time. */
static const float WINDOW_S = PW_PULSE_WINDOW / PW_PULSE_HZ;
/* A value is withheld when its standard error is more than this many points. */
static const float MAX_ERROR_POINTS = 3;
/* In leaking light, a fall of more than this many points is put down to the leak. */
static const float MAX_LEAKING_FALL_POINTS = 2;

/*
 * Exchanged lights turn a healthy saturation into one below the range that oximeters are made for.
 * A patient who is truly so blue was pinker earlier, or lets through far less red than infrared.
 */
static const float SWAPPED_PERCENT = 67;
static const float RIGHT_WAY_RATIO = 1.25f;
static const float BLUE_RED_OVER_IR = 0.6f;
/*
 * At any other saturation only brightness tells. A finger lets through less red than infrared, and
 * the less the higher the ratio, so a high ratio in the brighter light is suspect.
 */
static const float BRIGHT_RED_OVER_IR = 1.1f;
static const float HEALTHY_RATIO = 0.62f; /* exchanged, it would be a patient under 67 % */

void pw_saturation_init(pw_saturation *saturation, const pw_spo2_curve *curve)
{
    *saturation = (pw_saturation){
        .percent = NAN,
        .curve = *curve,
        .trusted_percent = NAN,
        .updated_s = -INFINITY,
    };
}

/* A Kalman filter: clean windows are followed at once, and noisy ones are averaged for longer. */
static void follow(pw_saturation *saturation, const pw_saturation_input *input)
{
    float elapsed_s = (float)(input->time_s - saturation->updated_s);
    float variance = input->ratio.error * input->ratio.error;
    saturation->updated_s = input->time_s;
    if (elapsed_s > WINDOW_S || !isfinite(saturation->variance)) {
        saturation->ratio = input->ratio.value;
        saturation->variance = variance;
        return;
    }
    float prior = saturation->variance + DRIFT_VARIANCE_PER_S * elapsed_s;
    float gain = prior / (prior + variance * WINDOW_S / elapsed_s);
    saturation->ratio += gain * (input->ratio.value - saturation->ratio);
    saturation->variance = (1 - gain) * prior;
}

static void check_colours(pw_saturation *saturation, float red_over_ir)
{
    float least_ratio = saturation->ratio - 2 * sqrtf(saturation->variance);
    if (saturation->ratio < RIGHT_WAY_RATIO) {
        saturation->seen_right_way_round = true;
        saturation->swapped = false;
    } else if (!saturation->seen_right_way_round && red_over_ir > BLUE_RED_OVER_IR &&
               pw_spo2_from_ratio(&saturation->curve, least_ratio) < SWAPPED_PERCENT) {
        saturation->swapped = true;
    }
    saturation->seen_likely_colours |= red_over_ir < BRIGHT_RED_OVER_IR ||
                                       saturation->ratio < fmaxf(HEALTHY_RATIO, 1 / red_over_ir);
    saturation->may_be_swapped = !saturation->seen_likely_colours;
}

void pw_saturation_push(pw_saturation *saturation, const pw_saturation_input *input)
{
    follow(saturation, input);
    check_colours(saturation, input->red_over_ir);

    const pw_spo2_curve *curve = &saturation->curve;
    float percent = pw_spo2_from_ratio(curve, saturation->ratio);
    float error_points = pw_spo2_error(curve, saturation->ratio, sqrtf(saturation->variance));
    bool vague = isnan(error_points) || error_points > MAX_ERROR_POINTS;
    /* Light that passes beside the finger mimics a fall. A true fall dims the red instead. */
    bool mimicked =
        input->light_leaking && percent < saturation->trusted_percent - MAX_LEAKING_FALL_POINTS;
    if (!input->light_leaking) {
        saturation->trusted_percent = percent;
    }
    saturation->percent = vague || mimicked || saturation->swapped ? NAN : percent;
}
