/*
 * The released pw_unclamp, which learns from the cuff's vibration alone. A pw_unclamper must be
 * told of the cuff's checks, which a released program cannot do. cuff/unclamp.h includes this.
 */
#ifndef PW_ALGORITHMS_COMPAT_UNCLAMP_H
#define PW_ALGORITHMS_COMPAT_UNCLAMP_H

#include "algorithms/cuff/unclamp.h"

typedef struct {
    /* What is known so far; NAN for the first half second. */
    float compliance;     /* infrared absorbance per mmHg */
    float arterial_ratio; /* of the two lights' answers, which come from the artery alone */
    float movement_mmhg;  /* the RMS of red that is not arterial, over the compliance */
    /* The latest cycle's means: two absorbances and the pressure. */
    pw_cuff_sample level;

    unsigned samples; /* since the last reset, up to a limit */
    unsigned phase;
    pw_cuff_sample cycle[PW_UNCLAMP_CYCLE];
    float complex changes[3]; /* of red, infrared and pressure, over this cycle */
    float complex red_answer;
    float complex ir_answer;
    float vibration_power;
    float mean_mmhg;
    float slow_red;
    float slow_ir;
    float movement_power;
} pw_unclamp;

void pw_unclamp_reset(pw_unclamp *unclamp);

/* Rewrites the sample's light, as NAN while that cannot be done. A missing value resets. */
void pw_unclamp_push(pw_unclamp *unclamp, pw_cuff_sample *sample);

#endif
