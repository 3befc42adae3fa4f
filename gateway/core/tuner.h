/*
 * Tunes the clamp's gain while it runs. Plain data, owned by the clamp.
 *
 * The loop's measured delay bounds the gain. Within those bounds, every few beats it moves the gain
 * a step, and turns back if more arterial pulse was left in the light than before. It backs off at
 * once when the loop rings.
 */
#ifndef PW_GATEWAY_CORE_TUNER_H
#define PW_GATEWAY_CORE_TUNER_H

#include <stdbool.h>

#include "gateway/core/vibration.h"

typedef struct {
    float gain_per_s; /* the loop's crossover, in radians a second */
    float ringing_s;  /* for how long it has rung without a break */

    float usual_per_s;   /* for the loop's delay */
    float share;         /* of that, in use */
    float ceiling_share; /* under the share at which it last rang */
    bool rising;
    float last_remainder;
    float error_power;
    float pressure_power;
    unsigned ticks;
    unsigned reversals;
    unsigned thrown_ticks;
    bool swinging_up;
    /* The last cycle: a change over exactly one cycle holds none of the vibration. */
    float errors_mmhg[PW_CYCLE_TICKS];
    float pressures_mmhg[PW_CYCLE_TICKS];
} pw_tuner;

/* Whenever the loop closes. All zeros is ready for the first time. */
void pw_tuner_resume(pw_tuner *tuner, float delay_s, float pressure_mmhg);

/* Once a tick. `unity_peak` is the server's measure of mismatch (pw_cuff_ratios), or 0. */
void pw_tuner_push(pw_tuner *tuner, float error_mmhg, float pressure_mmhg, float unity_peak);

#endif
