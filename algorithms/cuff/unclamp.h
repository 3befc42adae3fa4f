/*
 * Gives back the light that a plain probe would have seen on a clamped finger. Plain data, owned by
 * the caller.
 *
 * A volume clamp cancels the pulse in the light, and moves it into the cuff's pressure. Knowing how
 * each light answers to pressure, its effect can be taken out again: this is the cuff-pressure term
 * of the saturation scan. The size of the answer comes from the swings with which the cuff checks
 * its set point. Its colour comes from those too, and between them from the cuff's vibration or,
 * where there is none, from the pulse that the clamp leaves in the light.
 *
 * Samples come at 125 Hz. Swing and vibration are removed, which delays the light by 44 ms.
 */
#ifndef PW_ALGORITHMS_CUFF_UNCLAMP_H
#define PW_ALGORITHMS_CUFF_UNCLAMP_H

#include <complex.h>
#include <stdbool.h>

#include "algorithms/cuff/cyanosis.h"

enum {
    PW_UNCLAMP_HZ = 125,
    /* In samples. */
    PW_UNCLAMP_CYCLE = 3,
    PW_UNCLAMP_SWING = 12,
};

/* Light in any unit proportional to it. */
typedef struct {
    float red;
    float ir;
    float pressure_mmhg;
} pw_cuff_sample;

/* Running means of each light's change times the pressure's, at one frequency. */
typedef struct {
    float complex changes[3]; /* of red, infrared and pressure, over this period */
    float complex red;
    float complex ir;
    float pressure_power;
} pw_light_answer;

typedef struct {
    /* What is known so far; NAN until the first half second of a check. */
    float compliance;     /* infrared absorbance per mmHg */
    float arterial_ratio; /* of the two lights' answers, which come from the artery alone */
    float movement_mmhg;  /* the RMS of red that is not arterial, over the compliance */
    /* The means over the latest swing's length: two absorbances and the pressure. */
    pw_cuff_sample level;
    bool begun;

    unsigned phase;
    unsigned checked_samples; /* of this check so far */
    unsigned closed_samples;  /* since the last, up to a limit */
    unsigned swings;          /* that have been heard, up to a limit */
    pw_cuff_sample recent[PW_UNCLAMP_SWING];
    pw_light_answer swing;
    pw_light_answer vibration;
    struct {
        float red_red;
        float red_ir;
        float ir_ir;
    } remainder;
    float ratio_age_s;
    float mean_mmhg;
    float slow_red;
    float slow_ir;
    float movement_power;
} pw_unclamper;

void pw_unclamper_reset(pw_unclamper *unclamp);

/* Rewrites the sample's light, as NAN while that cannot be done. A missing value resets. */
void pw_unclamper_push(pw_unclamper *unclamp, pw_cuff_sample *sample, bool checking);

/* What it knows of the finger. The rest is not known. */
pw_finger_signs pw_unclamper_signs(const pw_unclamper *unclamp);

#ifndef PW_NO_COMPAT
#include "algorithms/compat/unclamp.h"
#endif

#endif
