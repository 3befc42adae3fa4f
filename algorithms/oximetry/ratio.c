#include "algorithms/oximetry/ratio.h"

#include <math.h>

#include "algorithms/dsp/statistics.h"

/* Blood gives 0.4 when saturated and 2.5 at 30 %. Beyond these, one light is not seeing it. */
static const float MIN_RATIO = 0.15f;
static const float MAX_RATIO = 4;
static const float MIN_RED_CORRELATION = 0.4f; /* red pulses are the weaker, and so the noisier */
static const float COLOURLESS_FACTOR = 1.25f;  /* two lamps are never disturbed quite alike */
/* How far a pulse's ratio may stray from the median; above a ratio of 1, this share of it. */
static const float MAX_STRAY = 0.25f;

bool pw_ratio_is_of_blood(float ratio)
{
    return ratio > MIN_RATIO && ratio < MAX_RATIO;
}

bool pw_ratio_is_colourless(float ratio)
{
    return ratio > 1 / COLOURLESS_FACTOR && ratio < COLOURLESS_FACTOR;
}

/*
 * Projecting both colours on the outline that the pulses share leaves out what does not repeat with
 * the heart. Fitting red to infrared directly would take noise for signal, and read high.
 */
static float ratio_of_pulse(const pw_pulse_train *train, const pw_pulse *pulse, const float *red)
{
    size_t length = train->outline_length;
    float outline[PW_MAX_OUTLINE];
    pw_pulse_outline(train, pulse, red, outline);
    float in_red = pw_dot(outline, train->outline, length);
    float most = sqrtf(pw_dot(outline, outline, length)) * train->outline_size;
    return in_red > MIN_RED_CORRELATION * most ? in_red / pulse->projection : NAN;
}

/* From second differences, so that a steady desaturation is not taken for noise and smoothed. */
static float standard_error(const float *ratios, size_t count)
{
    float squares = 0;
    for (size_t i = 2; i < count; i++) {
        float bend = ratios[i] - 2 * ratios[i - 1] + ratios[i - 2];
        squares += bend * bend;
    }
    return count > 2 ? sqrtf(squares / (6 * (float)(count * (count - 2)))) : NAN;
}

pw_ratio pw_ratio_of_pulses(pw_pulse_train *train, const float *red)
{
    float by_pulse[PW_MAX_PULSES];
    float ratios[PW_MAX_PULSES];
    size_t count = 0;
    for (size_t i = 0; i < train->count; i++) {
        pw_pulse *pulse = &train->pulses[i];
        by_pulse[i] = pulse->acceptable ? ratio_of_pulse(train, pulse, red) : NAN;
        if (pw_ratio_is_of_blood(by_pulse[i])) {
            ratios[count++] = by_pulse[i];
        }
    }
    float middle = pw_median(ratios, count);
    float limit = MAX_STRAY * fmaxf(middle, 1);
    count = 0;
    for (size_t i = 0; i < train->count; i++) {
        train->pulses[i].acceptable = fabsf(by_pulse[i] - middle) <= limit;
        if (train->pulses[i].acceptable) {
            ratios[count++] = by_pulse[i];
        }
    }
    float error = standard_error(ratios, count);
    return (pw_ratio){pw_midmean(ratios, count), error};
}
