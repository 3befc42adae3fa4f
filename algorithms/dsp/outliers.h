/*
 * Finds samples that no sensor took: a failed read, a board's status line, a marker such as -999.
 * Plain data, owned by the caller.
 *
 * An outlier leaps far further than the signal has lately moved in one sample. If the signal is
 * back within 50 ms, the last good sample stands in, as it does for a missing one. If it leaps far
 * out of the signal's range and stays at one value, it is a marker for "no data". Any other leap is
 * real.
 */
#ifndef PW_ALGORITHMS_DSP_OUTLIERS_H
#define PW_ALGORITHMS_DSP_OUTLIERS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    float marker; /* the value that now stands for "no data"; NAN if none does */

    float least_leap;
    float sample_s;
    size_t max_bridged;
    size_t bridged;   /* samples in a row */
    float excess_s;   /* time bridged beyond the share that outliers may have */
    float last;       /* good sample; NAN after a gap */
    float step;       /* the largest lately from one good sample to the next */
    float resolution; /* the smallest ever; INFINITY before the first */
    float low;        /* the recent range */
    float high;
} pw_outliers;

/* A leap under `least_leap` is real, unless it is to exactly zero. It is 0 for a smooth wave. */
void pw_outliers_init(pw_outliers *outliers, double rate_hz, float least_leap);

/* Copies the samples, with outliers bridged and NAN for a marker. */
void pw_outliers_push(pw_outliers *outliers, const float *samples, size_t count, float *output);

#endif
