/*
 * What moving a hand up and down shows of its vessels. Each centimetre of height takes the weight
 * of that much blood off every pressure in it: a known disturbance that needs no cuff. No state.
 */
#ifndef PW_ALGORITHMS_VASCULAR_HYDROSTATIC_H
#define PW_ALGORITHMS_VASCULAR_HYDROSTATIC_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/dsp/least_squares.h"

#define PW_BLOOD_MMHG_PER_CM 0.776f

enum {
    PW_MAX_ARM_SECONDS = PW_FIT_MAX_RESIDUALS
};

/* Means over one second. The last two are NAN where no beat fell in it. */
typedef struct {
    float hand_cm; /* above the heart */
    float red;     /* absorbances */
    float ir;
    float pulse_height;
    float arrival_s;
} pw_arm_second;

typedef struct {
    size_t count;
    pw_arm_second seconds[PW_MAX_ARM_SECONDS];
    unsigned arrival_window_s; /* over which each arrival time is a mean; 0 if it is one beat's */
} pw_arm_record;

typedef struct {
    float mean_mmhg; /* at the heart's level */
    float sd_mmhg;
    float level_height; /* the pulse's, with the hand level */
    float scatter;      /* of the heights about the curve, as a share */
    float transit_s;    /* the part of the arrival time that followed the curve; NAN if untimed */
} pw_pressure_curve;

/*
 * Where c² goes with the pressure across the wall, the pulse's height goes with 1 / that pressure
 * and its transit time with the root of that. The pressure is NAN if the heights do not show it.
 */
pw_pressure_curve pw_pressure_curve_fit(const pw_arm_record *record);

typedef struct {
    float mean_mmhg;   /* at the heart's level; NAN if there is no timing, or the two disagree */
    float margin_mmhg; /* of a 95 % interval that covers the usual laws of the wall */
    bool timed;
} pw_arm_pressure;

/*
 * The pressure from the way that the arrival time bends with height. The curve of the pulse's
 * heights checks it, and steadies it where the timing is noisy, but depends more on the wall's law.
 */
pw_arm_pressure pw_arm_pressure_fit(const pw_arm_record *record, const pw_pressure_curve *curve);

/* The pulse's height on that curve. */
float pw_pressure_curve_height(const pw_pressure_curve *curve, float hand_cm);

/* NAN unless the hand was nearly still in that second: moving blood tilts the pulse's baseline. */
float pw_arm_steady_height(const pw_arm_record *record, size_t second);

#endif
