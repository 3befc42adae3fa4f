/*
 * The ECG's two trained models, which are logistic regressions on named features.
 * tests/accuracy/training/train writes their weights, and says which records they come from.
 */
#ifndef PW_ALGORITHMS_ECG_REGRESSION_H
#define PW_ALGORITHMS_ECG_REGRESSION_H

#include <stddef.h>

#include "algorithms/dsp/statistics.h"

/* Each has a weight for every feature, and then the intercept. */
extern const float pw_ventricular_beat_weights[]; /* by pw_beat_feature */
extern const float pw_ventricular_wave_weights[]; /* by pw_wave_feature */

static inline float pw_log_odds(const float *weights, const float *features, size_t count)
{
    return pw_dot(weights, features, count) + weights[count];
}

#endif
