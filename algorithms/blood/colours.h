/*
 * The colour of each pulse: how much it dims several lights that share a sample rate. Plain data,
 * owned by the caller. The result does not depend on how the samples are divided among calls.
 */
#ifndef PW_ALGORITHMS_BLOOD_COLOURS_H
#define PW_ALGORITHMS_BLOOD_COLOURS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/oximetry/light.h"
#include "algorithms/pulse/beat.h"

enum {
    PW_MAX_COLOURS = 16
};

typedef struct {
    size_t count;
    pw_light lights[PW_MAX_COLOURS];
    uint64_t points; /* so far, at PW_PULSE_HZ */
} pw_colours;

/* A ceiling is the light at which that converter saturates, or INFINITY. */
void pw_colours_init(pw_colours *colours, double rate_hz, const float *ceilings, size_t count);

/* Takes `count` samples of each light, with NAN for a missing sample. */
void pw_colours_push(pw_colours *colours, const float *const *samples, size_t count);

/*
 * Writes the pulse's absorbance in each light over that in the reference. The beat is timed from
 * the first sample. False if a light failed during it, or it is not within the last 8 s.
 */
bool pw_colours_of_beat(const pw_colours *colours, const pw_pulse_beat *beat, size_t reference,
                        float *ratios);

#endif
