#include "algorithms/oximetry/curve.h"

#include <math.h>

/* Meets the six calibration points of EP 2101633 within 0.03. */
const pw_spo2_curve pw_spo2_default_curve = {105.657f, -10.873f, -8.082f};

/* No sensor's terms add up to more. */
static const float LARGEST_TERMS = 1e4f;
/* The ratios of a healthy patient and of one far from it. */
static const float HEALTHY_RATIO = 0.5f;
static const float HYPOXIC_RATIO = 2;

bool pw_spo2_curve_is_usable(const pw_spo2_curve *curve)
{
    return fabsf(curve->a) + fabsf(curve->b) + fabsf(curve->c) <= LARGEST_TERMS &&
           curve->b + curve->c * (HEALTHY_RATIO + HYPOXIC_RATIO) < 0;
}

float pw_spo2_from_ratio(const pw_spo2_curve *curve, float ratio)
{
    if (isnan(ratio) || !pw_spo2_curve_is_usable(curve)) {
        return NAN;
    }
    float percent = curve->a + (curve->b + curve->c * ratio) * ratio;
    return fminf(fmaxf(percent, 0.0f), 100.0f);
}

float pw_ratio_from_spo2(const pw_spo2_curve *curve, float percent)
{
    /* This form of the root also serves a straight line. */
    float drop = curve->a - percent;
    float root = sqrtf(fmaxf(curve->b * curve->b - 4 * curve->c * drop, 0));
    return curve->b < 0 ? 2 * drop / (root - curve->b) : (curve->b + root) / (-2 * curve->c);
}

float pw_spo2_error(const pw_spo2_curve *curve, float ratio, float ratio_error)
{
    float slope = pw_spo2_curve_is_usable(curve) ? curve->b + 2 * curve->c * ratio : NAN;
    return fabsf(slope) * ratio_error;
}
