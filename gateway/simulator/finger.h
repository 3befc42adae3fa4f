/*
 * A finger inside a cuff: an artery whose wall is softest when it bears no load, veins that the
 * cuff dams, and tissue that it squeezes. Volumes are in infrared absorbance. Plain data.
 */
#ifndef PW_GATEWAY_SIMULATOR_FINGER_H
#define PW_GATEWAY_SIMULATOR_FINGER_H

#include <stdbool.h>

#include "gateway/simulator/optics.h"
#include "gateway/simulator/patient.h"
#include "gateway/simulator/random_source.h"
#include "gateway/simulator/wall.h"

typedef struct {
    /* What befalls it whenever it is squeezed. */
    bool loses_supply;
    bool congests;

    /* The truth at this instant. */
    float artery_mmhg;
    float venous_so2_pct;

    pw_wall wall;
    float tissue_share;  /* its compliance, over the artery's highest */
    float resting_veins; /* the venous blood in the light */
    float pooling_share; /* how much that grows under the cuff */
    float congestion_share;
    float pooling_pct;
    pw_wander tone;

    float arterial_volume;
    float venous_volume;
    float tissue_volume;
    /* Each from 0 to 1. */
    float squeezed;
    float pooled;
    float congested;
    float starved;
} pw_finger;

void pw_finger_init(pw_finger *finger, pw_random_source *rng);
void pw_finger_step(pw_finger *finger, const pw_patient *patient, float cuff_mmhg, float step_s);

/* The share of the light that it lets through. */
float pw_finger_transmission(const pw_finger *finger, const pw_patient *patient,
                             pw_probe_lamp light);

#endif
