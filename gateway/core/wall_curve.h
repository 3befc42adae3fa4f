/*
 * Finds where an artery's wall is softest, from a trace of its volume under a swinging cuff.
 *
 * The trace's range of volume is cut into bands. Each passage through a band takes some change of
 * pressure, which is the wall's stiffness there. A passage up is paired with the next one down, so
 * that friction, viscosity and the slope of the pulse cancel, and the median of the pairs leaves
 * out the upstrokes. Nothing is assumed of the pulse, and of the wall only that its compliance has
 * one peak, round or pointed, with a width of its own on each side.
 */
#ifndef PW_GATEWAY_CORE_WALL_CURVE_H
#define PW_GATEWAY_CORE_WALL_CURVE_H

#include <stddef.h>

/* Volumes are in infrared absorbance. */
typedef struct {
    const float *volumes;
    const float *pressures_mmhg;
    size_t count;
    size_t period;   /* of the swing, in samples */
    float viscosity; /* mmHg for a volume's change of 1 in one sample */
} pw_wall_trace;

typedef enum {
    PW_CURVE_FOUND,
    PW_CURVE_UNCLEAR,
    PW_CURVE_COLLAPSED, /* the peak lies at a larger volume, and so a lower pressure */
    PW_CURVE_DISTENDED,
} pw_curve_verdict;

typedef struct {
    float unloaded_volume;
    float compliance; /* there, a mmHg */
    /* How far the volume can fall and rise from there before the wall is rigid. */
    float reach_below;
    float reach_above;
} pw_wall_curve;

/* Writes the curve only if it is found. */
pw_curve_verdict pw_wall_curve_find(const pw_wall_trace *trace, pw_wall_curve *curve);

#endif
