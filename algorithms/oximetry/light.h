/*
 * One colour of a probe: its recent absorbance at PW_PULSE_HZ, and the level that the finger lets
 * through. Plain data, owned by the caller.
 *
 * Absorbance is -ln(light), so a pulse's height in it is its modulation, whatever the unit or gain.
 */
#ifndef PW_ALGORITHMS_OXIMETRY_LIGHT_H
#define PW_ALGORITHMS_OXIMETRY_LIGHT_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/dsp/history.h"
#include "algorithms/dsp/resampler.h"

typedef struct {
    pw_resampler resampler;
    pw_history wave; /* absorbance, from `origin`; or a processed pleth as it came */
    float ceiling;
    float origin;    /* the first light seen: absorbance near zero keeps a float's precision */
    float finger;    /* the absorbance while there was a pulse; NAN before the first */
    float roughness; /* ln of the raw samples' bend from one to the next, over their level */
    float finger_roughness; /* the same while there was a pulse */
} pw_light;

void pw_light_init(pw_light *light, double rate_hz, float ceiling);

/* Notes how rough samples are as they come, before the filter takes flicker out of them. */
void pw_light_gauge_roughness(pw_light *light, const float *samples, size_t count);

/* How many times rougher they are than the finger's were; NAN if no finger has been seen. */
float pw_light_flicker(const pw_light *light);

/* Whether a resampled level is neither dark nor saturated. */
bool pw_light_is_usable(const pw_light *light, float level);

/* Adds a usable level to the wave. */
void pw_light_push(pw_light *light, float level);

/* The level that the finger lets through; NAN if no finger has been seen. */
float pw_light_finger_level(const pw_light *light);

/* Sets that level before the first sample, and returns false if it is not usable. */
bool pw_light_recall_finger(pw_light *light, float level);

/* These three need a wave that is not empty. */

/* The level over the last second, in the unit of the samples. */
float pw_light_level(const pw_light *light);

/* ln of that level over the finger's; NAN if no finger has been seen. */
float pw_light_change(const pw_light *light);

/* How much its absorbance has risen in the last 2 s; NAN if the wave is too short to tell. */
float pw_light_dimming(const pw_light *light);

/* Moves the finger's level and roughness by `share` of the way to the present ones. */
void pw_light_learn_finger(pw_light *light, float share);

#endif
