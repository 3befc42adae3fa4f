/*
 * Notices a calibration signal: sheer edges of one height between flat stretches, evenly spaced.
 * A wave that is merely clipped has a slope on at least one side. Plain data, owned by the caller.
 */
#ifndef PW_ALGORITHMS_DSP_SQUARE_WAVE_H
#define PW_ALGORITHMS_DSP_SQUARE_WAVE_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/dsp/history.h"

enum {
    PW_SQUARE_EDGES = 4, /* the fewest that show a period twice */
};

typedef struct {
    size_t at;    /* in samples */
    float height; /* negative for a fall */
} pw_square_edge;

typedef struct {
    size_t edge_samples;
    size_t flat_samples;
    float max_period; /* in samples */
    float least_height;
    pw_history history;
    size_t count;        /* of samples so far */
    size_t square_until; /* the count at which the next edge is overdue */
    float low;           /* the range so far */
    float high;
    float level;                           /* just after the latest edge */
    pw_square_edge edges[PW_SQUARE_EDGES]; /* the latest first */
} pw_square_wave;

/* The rate may be up to 2,000 Hz. `least_height` of an edge is 0 if the unit is not known. */
void pw_square_wave_init(pw_square_wave *square, double rate_hz, float least_height);

/* Returns whether the signal is a square wave now. */
bool pw_square_wave_push(pw_square_wave *square, const float *samples, size_t count);

#endif
