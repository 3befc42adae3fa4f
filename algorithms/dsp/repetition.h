/*
 * Notices a buffer that is sent again and again. Plain data, owned by the caller.
 *
 * A computed test signal may repeat exactly too, and is let through. A stuck buffer gives itself
 * away: its noise repeats with it, or a signal that never repeated begins to, with a kink where the
 * buffer's end meets its start.
 */
#ifndef PW_ALGORITHMS_DSP_REPETITION_H
#define PW_ALGORITHMS_DSP_REPETITION_H

#include <stdbool.h>
#include <stddef.h>

enum {
    PW_REPETITION_SAMPLES = 2048, /* a power of two */
};

typedef struct {
    double rate_hz;
    float least_range;
    float samples[PW_REPETITION_SAMPLES]; /* a ring of those that were present */
    size_t count;                         /* ever */
    size_t changed_at;                    /* the count when a sample last differed */
    float resolution;                     /* the smallest step; INFINITY before the first */
    float low;
    float high;
    size_t period; /* with which the samples repeat now; 0 if they do not */
    bool stuck;
    bool computed; /* it has repeated without being stuck */
} pw_repetition;

/* A loop that spans less than `least_range` is a flat line. Give 0 if the unit is not known. */
void pw_repetition_init(pw_repetition *repetition, double rate_hz, float least_range);

/* Takes about a quarter of a second of samples. Returns whether they are from a stuck buffer. */
bool pw_repetition_push(pw_repetition *repetition, const float *samples, size_t count);

#endif
