/* The mean of a reading over a stretch of a manoeuvre. All zeros is ready. */
#ifndef PW_ALGORITHMS_MANOEUVRES_RUNNING_MEAN_H
#define PW_ALGORITHMS_MANOEUVRES_RUNNING_MEAN_H

#include <math.h>

#include "algorithms/catalog/reading.h"
#include "proto/frame.h"

typedef struct {
    double sum;
    double squares;
    unsigned shown;
    unsigned frames;
} pw_running_mean;

static inline void pw_running_mean_add(pw_running_mean *mean, const pw_reading *reading)
{
    mean->frames++;
    if (reading->shown) {
        mean->sum += reading->value;
        mean->squares += (double)reading->value * reading->value;
        mean->shown++;
    }
}

/* NAN unless the reading was shown for most of the stretch. */
static inline float pw_running_mean_value(const pw_running_mean *mean)
{
    return 3 * mean->shown > 2 * mean->frames ? (float)(mean->sum / mean->shown) : NAN;
}

/* Its standard error, as a share of it. Readings are averages, so only one in 10 s counts as new.
 */
static inline float pw_running_mean_error_share(const pw_running_mean *mean)
{
    double value = mean->sum / mean->shown;
    double variance = fmax(mean->squares / mean->shown - value * value, 0);
    return (float)(sqrt(variance / fmax(mean->shown / (10.0 * PW_FRAMES_PER_S), 1)) / value);
}

#endif
