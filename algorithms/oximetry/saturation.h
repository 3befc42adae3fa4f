/*
 * Follows the arterial ratio over time and decides whether it may be shown as SpO2.
 * Plain data, owned by the caller.
 */
#ifndef PW_ALGORITHMS_OXIMETRY_SATURATION_H
#define PW_ALGORITHMS_OXIMETRY_SATURATION_H

#include <stdbool.h>

#include "algorithms/oximetry/curve.h"
#include "algorithms/oximetry/ratio.h"

typedef struct {
    float percent; /* NAN while it is withheld */
    bool swapped;  /* red and infrared look exchanged */

    pw_spo2_curve curve;
    float ratio;
    float variance;
    float trusted_percent; /* the last value seen in steady light */
    double updated_s;
    bool seen_right_way_round;
    bool may_be_swapped; /* their brightness suggests it, which is too little to withhold SpO2 */
    bool seen_likely_colours;
} pw_saturation;

/* What one window says. */
typedef struct {
    double time_s;
    pw_ratio ratio;
    float red_over_ir;  /* of the light levels */
    bool light_leaking; /* the light has lately grown, as when a probe begins to slip */
} pw_saturation_input;

void pw_saturation_init(pw_saturation *saturation, const pw_spo2_curve *curve);
void pw_saturation_push(pw_saturation *saturation, const pw_saturation_input *input);

#endif
