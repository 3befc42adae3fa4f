/* The shape of one pulse in the finger, and how it stretches with the length of a beat. */
#ifndef PW_GATEWAY_SIMULATOR_SHAPE_H
#define PW_GATEWAY_SIMULATOR_SHAPE_H

#include <stdbool.h>
#include <stddef.h>

#include "gateway/simulator/random_source.h"

enum {
    PW_SHAPE_POINTS = 96
};

/* Plain data. The points are evenly spaced from foot to foot: 0 at both ends, and 1 high. */
typedef struct {
    float points[PW_SHAPE_POINTS + 1];
    float period_s; /* of the beat that had this shape */
} pw_pulse_shape;

/* A quick rise, a notch, a reflected wave and a slow run-off, in proportions left to chance. */
void pw_pulse_shape_invent(pw_pulse_shape *shape, pw_random_source *rng);

/* From one recorded beat, foot to foot, in any unit with blood up. False if it has no height. */
bool pw_pulse_shape_copy(pw_pulse_shape *shape, const float *beat, size_t count, float period_s);

/* The height at `phase`, from 0 to 1, of a beat that lasts `period_s`. */
float pw_pulse_shape_at(const pw_pulse_shape *shape, float phase, float period_s);

#endif
