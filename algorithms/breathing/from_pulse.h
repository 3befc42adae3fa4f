/*
 * The breathing rate from the way breathing sways the pulse's baseline, amplitude and interval.
 * Plain data, owned by the caller.
 *
 * It reads 4 to 90 breaths a minute, up to half the pulse rate, from the last 32 s of beats.
 */
#ifndef PW_ALGORITHMS_BREATHING_FROM_PULSE_H
#define PW_ALGORITHMS_BREATHING_FROM_PULSE_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/dsp/spectrum.h"
#include "algorithms/pulse/beat.h"

enum {
    PW_SWAY_BASELINE,
    PW_SWAY_AMPLITUDE,
    PW_SWAY_INTERVAL,
    PW_SWAY_COUNT,
};

enum {
    PW_SWAY_SAMPLES = 128, /* 32 s at 4 Hz */
    PW_SWAY_BINS = 100,    /* up to a little over 90 a minute */
};

typedef struct {
    float rate_per_min; /* NAN if no one rhythm stands out */
    bool ready;         /* whether there have been beats enough to tell */

    pw_fft fft;
    float series[PW_SWAY_COUNT][PW_SWAY_SAMPLES]; /* evenly spaced, oldest first */
    float last[PW_SWAY_COUNT];                    /* at the last beat */
    double last_s;
    double next_sample_s;
    size_t count;
    size_t fresh; /* samples since the last spectrum */
    float powers[PW_SWAY_BINS];
    float faint_bin; /* of a line lately seen beside a larger slow wave */
    float
        faint_free_s; /* the time that it has spent off that wave's harmonics, less that on them */
} pw_pulse_breathing;

void pw_pulse_breathing_init(pw_pulse_breathing *breathing);
void pw_pulse_breathing_reset(pw_pulse_breathing *breathing);
void pw_pulse_breathing_push(pw_pulse_breathing *breathing, const pw_pulse_beat *beat);

/* Forgets everything if the beats have stopped. To be called as time passes. */
void pw_pulse_breathing_age(pw_pulse_breathing *breathing, double now_s);

#endif
