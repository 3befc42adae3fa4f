/*
 * The volume clamp: it drives the cuff so as to hold the artery at its unloaded volume, where the
 * cuff's pressure must equal the artery's. Plain data, owned by the cuff.
 */
#ifndef PW_GATEWAY_CORE_CLAMP_H
#define PW_GATEWAY_CORE_CLAMP_H

#include "gateway/core/check.h"
#include "gateway/core/tuner.h"

typedef struct {
    pw_tuner tuner;
    float remainder_power; /* of the pulse that it has failed to cancel of late, in mmHg² */
    float lost_s; /* for how long it has asked for all that it may, and not held the artery */
    pw_operating_point point;

    float integral_mmhg;
    float centre_mmhg;
} pw_clamp;

/* Closes the loop after a check that found the curve. All zeros is ready for the first. */
void pw_clamp_close(pw_clamp *clamp, const pw_check *check);

/* Once a tick, with the volume above the set point. Returns the pressure to ask of the valve. */
float pw_clamp_push(pw_clamp *clamp, float excess, float pressure_mmhg, float unity_peak);

/* False if the valve is too slow for this pulse. */
bool pw_clamp_keeps_up(const pw_clamp *clamp);

#endif
