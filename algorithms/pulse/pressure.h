/*
 * Systolic, diastolic and mean pressure, beat by beat, from an arterial pressure wave of any
 * source. Plain data, owned by the caller.
 *
 * The wave is limited to 20 Hz. A beat runs from foot to foot, and is known a few hundredths of a
 * second after its end. The result does not depend on how the samples are divided among calls.
 */
#ifndef PW_ALGORITHMS_PULSE_PRESSURE_H
#define PW_ALGORITHMS_PULSE_PRESSURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/dsp/history.h"
#include "algorithms/dsp/resampler.h"

enum {
    PW_PRESSURE_MIN_RATE_HZ = 20,
    PW_PRESSURE_HZ = 125,
    PW_PRESSURE_MAX_POINTS = 48, /* from one call: a third of a second and to spare */
    PW_PRESSURE_MAX_BEATS = 24,  /* in the five seconds that are averaged */
};

typedef struct {
    float systolic_mmhg;
    float diastolic_mmhg;
    float mean_mmhg;
} pw_pressures;

typedef struct {
    pw_pressures pressures;
    double foot_s; /* from the first sample */
    float period_s;
} pw_pressure_beat;

typedef struct {
    /* The result, after each call. */
    pw_pressures average; /* of the beats of the last five seconds; NAN if they are too few */
    float pulseless_s;    /* of unbroken wave since the last upstroke */
    size_t beat_count;
    size_t new_beats;                              /* the last so many came with this call */
    pw_pressure_beat beats[PW_PRESSURE_MAX_BEATS]; /* oldest first */
    size_t point_count;
    float points[PW_PRESSURE_MAX_POINTS]; /* this call's wave, at PW_PRESSURE_HZ; NAN is a gap */

    pw_resampler resampler;
    pw_history wave;
    uint64_t samples;
    size_t since_foot; /* in samples; 0 if there has been none since the last gap */
    float usual_rise_mmhg;
    bool in_upstroke;
    bool leaves_out_steps; /* set by the caller, for a finger cuff that opens its loop */
    float stepping_s;      /* counts down from the end of a flat step */
    float excused_s;       /* for how much longer a gap keeps the beats */
    float ages_s[PW_PRESSURE_MAX_BEATS]; /* of each beat's end, without the excused gaps */
} pw_pressure_meter;

void pw_pressure_meter_init(pw_pressure_meter *meter, double rate_hz);

/* Takes mmHg, with NAN for a missing sample. Of a long block, only the latest points are kept. */
void pw_pressure_meter_push(pw_pressure_meter *meter, const float *mmhg, size_t count);

/*
 * Says whether the gap in the next call's samples is a cuff checking itself. If so, earlier beats
 * stay in the average, though never for longer than ten seconds.
 */
void pw_pressure_meter_excuse_gap(pw_pressure_meter *meter, bool excused);

#endif
