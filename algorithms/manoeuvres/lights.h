/* Some light channels of a layout, and the colour of each pulse in them. Owned by its manoeuvre. */
#ifndef PW_ALGORITHMS_MANOEUVRES_LIGHTS_H
#define PW_ALGORITHMS_MANOEUVRES_LIGHTS_H

#include "algorithms/blood/colours.h"
#include "algorithms/pipeline/findings.h"
#include "proto/frame.h"

typedef struct {
    int channels[PW_MAX_COLOURS];
    double rate_hz;
    double start_s; /* of the first sample, since the stream began; NAN until it comes */
    pw_colours colours;
} pw_lights;

/* The channels must share a sample rate. */
void pw_lights_init(pw_lights *lights, const pw_layout *layout, const int *channels, size_t count);

void pw_lights_push(pw_lights *lights, const pw_slice *slice);

/* As pw_colours_of_beat, for any beat of the findings. False unless it is a well-formed pulse. */
bool pw_lights_of_beat(const pw_lights *lights, const pw_beat *beat, size_t reference,
                       float *ratios);

#endif
