/*
 * Tells the rhythm of walking or running from the pulse, in one light.
 * Plain data, owned by the caller. All zeros is ready.
 *
 * Steps can be as even as heartbeats and far larger, but they seldom rise as steeply, and the pulse
 * goes on beside them as a second rhythm. Their spectrum has lines at multiples of the stride. The
 * pulse is the line between those that has a pulse's second harmonic, or that goes on from the rate
 * last known.
 */
#ifndef PW_ALGORITHMS_PULSE_GAIT_H
#define PW_ALGORITHMS_PULSE_GAIT_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/dsp/history.h"
#include "algorithms/dsp/spectrum.h"

typedef struct {
    bool moving; /* the wave's beats may be steps */

    pw_history slow; /* the wave, decimated */
    size_t samples;
    float moving_s;      /* for how much longer, unless it is seen again */
    float rest_size;     /* of the wave while it was the pulse alone; 0 if it never was */
    float known_per_min; /* the pulse rate when it was last sure; 0 if it never was */
    float known_age_s;
    bool among_steps;    /* it is that of a line, and not of beats */
    float rival_per_min; /* a line that looks like the pulse, and is not yet believed */
    float rival_s;
} pw_gait;

/* After a gap. */
void pw_gait_reset(pw_gait *gait);

/* To be called after each sample that joins `wave`, which is at PW_PULSE_HZ. */
void pw_gait_push(pw_gait *gait, const pw_history *wave);

/*
 * To be called every `step_s`, about a second. `beats_per_min` is NAN if no beats are found, and
 * `vouched` says that their colour shows them to be the pulse.
 */
void pw_gait_judge(pw_gait *gait, pw_fft *fft, const pw_history *wave, float beats_per_min,
                   bool vouched, float step_s);

/* Whether beats at this rate may be taken for the pulse. */
bool pw_gait_allows(const pw_gait *gait, float beats_per_min);

/* Whether there are steps, and `known_per_min` is the rate of a pulse seen among them just now. */
bool pw_gait_sees_pulse(const pw_gait *gait);

#endif
