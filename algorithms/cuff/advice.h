/*
 * The venous ratio with which the clamp should separate, and how far its pressure can be trusted.
 * Plain data, owned by the caller.
 *
 * The saturation scan sees venous blood only while it moves, and takes some seconds to. In between,
 * the last difference from the arterial ratio stands in, or the usual one. So the clamp meets a
 * sudden movement with most of it cancelled, and stays in the range where the scan can do the rest.
 */
#ifndef PW_ALGORITHMS_CUFF_ADVICE_H
#define PW_ALGORITHMS_CUFF_ADVICE_H

#include <stdbool.h>

typedef struct {
    float ratio_gap; /* venous less arterial */
    float doubted_s; /* for how much longer the pressures on show may hold a false beat */
    float doubt;     /* the share of the gap that may be wrong */
} pw_cuff_advice;

/* For a newly cuffed finger. */
void pw_cuff_advice_reset(pw_cuff_advice *advice);

/* Takes the gap that a scan found. */
void pw_cuff_advice_learn(pw_cuff_advice *advice, float ratio_gap);

/* `movement_mmhg` is that of pw_unclamper; `separated`, whether the clamp is using ratios. */
void pw_cuff_advice_step(pw_cuff_advice *advice, float movement_mmhg, bool separated, float step_s);

#endif
