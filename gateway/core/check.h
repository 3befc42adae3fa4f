/*
 * The open-loop check of the set point. Plain data, owned by the cuff.
 *
 * For about a second the cuff swings at 10 Hz about the mean pressure, which any valve that can
 * follow a pulse can do. The light's answer traces the wall's curve, and the delays of valve and
 * wall say how much gain the loop can bear.
 */
#ifndef PW_GATEWAY_CORE_CHECK_H
#define PW_GATEWAY_CORE_CHECK_H

#include <stdbool.h>

#include "gateway/core/board.h"
#include "gateway/core/phasor.h"
#include "gateway/core/wall_curve.h"
#include "proto/cuff.h"

enum {
    PW_SWING_TICKS = PW_CUFF_SWING_SAMPLES * PW_CUFF_LOOP_HZ / PW_CUFF_RATE_HZ,
    PW_CHECK_SWINGS = 10, /* or twice as many, if these leave the curve in doubt */
    PW_CHECK_TICKS_PER_POINT = 2,
    PW_CHECK_POINTS = 2 * PW_CHECK_SWINGS * PW_SWING_TICKS / PW_CHECK_TICKS_PER_POINT,
};

typedef enum {
    PW_CHECK_RUNNING,
    PW_CHECK_FOUND,
    PW_CHECK_OFF_CENTRE, /* another, at the new `centre_mmhg`, should do better */
    PW_CHECK_UNCLEAR,
    PW_CHECK_NO_ANSWER, /* from the light */
    PW_CHECK_NO_SWING,  /* of the pressure */
} pw_check_outcome;

typedef struct {
    pw_wall_curve curve;
    float age_s;   /* of the curve: half the check's length */
    float lag_s;   /* the longer of the valve's and the wall's, which a controller can cancel */
    float delay_s; /* all the rest, which it cannot */
} pw_operating_point;

typedef struct {
    float least_compliance; /* set by the owner: a softest point stiffer than this is not the artery
                             */
    float centre_mmhg;
    pw_operating_point point; /* once it is found */

    float drive_mmhg; /* the swing that is asked of the valve; it outlasts a check */
    unsigned ticks;
    /* Over the whole check, and the last over this swing. */
    pw_phasor drive;
    pw_phasor volume;
    pw_phasor pressure;
    pw_phasor swing;
    float volumes[PW_CHECK_POINTS];
    float pressures_mmhg[PW_CHECK_POINTS];
} pw_check;

/* All zeros is ready for this. */
void pw_check_begin(pw_check *check, float centre_mmhg);

/* Once a tick. */
pw_check_outcome pw_check_push(pw_check *check, float volume, float pressure_mmhg);

/* What to add to `centre_mmhg` on this tick. */
float pw_check_swing_mmhg(const pw_check *check);

#endif
