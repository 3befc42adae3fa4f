/*
 * A whole pulse oximeter: light in; SpO2, pulse rate, perfusion index, beats, a wave to draw and
 * the probe's state out. Plain data, owned by the caller.
 *
 * Every 0.4 s it judges the last 8.2 s afresh, so a bad stretch spoils nothing after it. The result
 * does not depend on how the samples are divided among calls, but for clipping and flicker, which
 * are gauged call by call.
 */
#ifndef PW_ALGORITHMS_OXIMETRY_OXIMETER_H
#define PW_ALGORITHMS_OXIMETRY_OXIMETER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/dsp/spectrum.h"
#include "algorithms/oximetry/clipping.h"
#include "algorithms/oximetry/light.h"
#include "algorithms/oximetry/probe.h"
#include "algorithms/oximetry/saturation.h"
#include "algorithms/oximetry/separation.h"
#include "algorithms/oximetry/strength.h"
#include "algorithms/pulse/gait.h"
#include "algorithms/pulse/polarity.h"
#include "algorithms/pulse/tracker.h"

enum {
    PW_OXIMETER_MIN_RATE_HZ = 15,
    PW_OXIMETER_MAX_POINTS = 24, /* of the wave, from one call: a third of a second and to spare */
};

typedef enum {
    PW_OXIMETER_RED_AND_IR,
    PW_OXIMETER_IR,    /* gives no SpO2 */
    PW_OXIMETER_PLETH, /* a processed wave in place of infrared; gives no perfusion index either */
} pw_oximeter_input;

typedef struct {
    pw_oximeter_input input;
    double rate_hz;
    float red_ceiling; /* the light at which the converter saturates; INFINITY if not known */
    float ir_ceiling;
    pw_spo2_curve curve; /* all zeros for the default */
} pw_oximeter_config;

/* The state of things after a call. A value that the signal does not support is NAN. */
typedef struct {
    float spo2_percent;
    float venous_percent; /* seen only while venous blood moves */
    float rate_per_min;
    float perfusion_percent;
    pw_probe_state probe;
    bool in_gap;      /* samples are missing now */
    bool swapped;     /* red and infrared look exchanged */
    bool poor_signal; /* a value has long been withheld, and nothing above says why */
    pw_probe_evidence evidence;
    pw_blend blend; /* of the last pulses */

    /* What the call brought. Beats are timed from the first sample, and come about 0.8 s late. */
    bool scanned; /* whether `separation` has taken a new window */
    size_t beat_count;
    size_t point_count;
    pw_pulse_beat beats[2 * PW_MAX_PULSES]; /* a block and a gap may each bring a window */
    float points[PW_OXIMETER_MAX_POINTS];   /* at PW_PULSE_HZ; more blood is up; NAN is a gap */

    bool may_be_swapped; /* the lights' brightness suggests it; SpO2 is still given */
} pw_oximetry;

typedef struct {
    pw_oximetry result;
    pw_separation separation; /* may be read, for the scan */

    pw_oximeter_input input;
    float rate_hz;
    pw_clipping clipping;
    pw_light red;
    pw_light ir;
    pw_strength strength;
    pw_fft fft;

    pw_pulse_tracker tracker;
    pw_saturation saturation;
    pw_probe probe;
    pw_biquad display_filter;
    uint64_t samples;  /* so far, at PW_PULSE_HZ */
    bool unlit;        /* at any time in this block */
    double searched_s; /* when the search for a pulse last had to begin again */
    double complete_s; /* when every value was last shown, or its absence explained */

    pw_polarity polarity; /* may be read */
    pw_gait gait;
} pw_oximeter;

/*
 * What tells a finger without a pulse from an empty probe. It leaves out the red light, which fades
 * quickly once the blood stands still.
 */
typedef struct {
    float ir_light;     /* in the unit of the samples */
    float pulse_height; /* in absorbance, when there last was a pulse */
    float roughness;    /* the samples' bend from one to the next, over their level */
    float red_light;    /* as the infrared; NAN if it is not known */
} pw_known_finger;

void pw_oximeter_init(pw_oximeter *oximeter, const pw_oximeter_config *config);

/* The light is NAN if no finger has been seen. */
pw_known_finger pw_oximeter_known_finger(const pw_oximeter *oximeter);

/* Tells an oximeter that has had no sample yet of a finger that an earlier one knew. */
void pw_oximeter_recall_finger(pw_oximeter *oximeter, const pw_known_finger *finger);

/*
 * Takes samples in any unit proportional to light, with NAN for a missing one. `red` is read only
 * if the input has it. The result holds until the next call. Of more than a third of a second, it
 * has only the latest points, and as many of the latest beats as fit.
 */
const pw_oximetry *pw_oximeter_push(pw_oximeter *oximeter, const float *red, const float *ir,
                                    size_t count, bool high_sensitivity);

#endif
