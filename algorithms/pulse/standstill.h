/*
 * Tells a circulation that has stopped from the other reasons for a flat arterial line. The
 * pressure then settles at some 10 to 40 mmHg. A line open to the air reads zero, and one that is
 * flushed, or shut to draw blood, reads high. Plain data, owned by the caller. All zeros is ready.
 */
#ifndef PW_ALGORITHMS_PULSE_STANDSTILL_H
#define PW_ALGORITHMS_PULSE_STANDSTILL_H

#include <stdbool.h>

#include "algorithms/pulse/pressure.h"

typedef struct {
    float settled_s;   /* for which the pressure has been that of a standstill */
    float collapsed_s; /* and so low that no ripple in it is a useful pulse */
} pw_standstill;

/* Call after each push to the meter. Returns whether the circulation stands still. */
bool pw_standstill_push(pw_standstill *standstill, const pw_pressure_meter *meter);

#endif
