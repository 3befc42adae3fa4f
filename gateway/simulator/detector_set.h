/* A probe, and two or three light detectors in a row along the finger's artery. */
#ifndef PW_GATEWAY_SIMULATOR_DETECTOR_SET_H
#define PW_GATEWAY_SIMULATOR_DETECTOR_SET_H

#include <stdint.h>

#include "gateway/simulator/random_source.h"
#include "gateway/simulator/tube.h"

typedef struct pw_simulator pw_simulator;

typedef struct {
    size_t node;
    float counts_per_mmhg;
    float venous_mmhg; /* what the veins under it add, for a volume of one pulse's height */
} pw_sim_detector;

/* Plain data, owned by the simulator. */
typedef struct {
    pw_tube tube;
    float usual_velocity_cm_s; /* at a mean pressure of 90 mmHg */
    size_t count;
    pw_sim_detector detectors[3];

    /* Private. */
    size_t first_channel;
    pw_random_source rng;
} pw_detector_set;

/* The functions of two pw_sensor_sets. */
void pw_two_detectors_fit(pw_simulator *simulator, double rate_hz);
void pw_three_detectors_fit(pw_simulator *simulator, double rate_hz);
void pw_detector_set_step(pw_simulator *simulator, float step_s);
int32_t pw_detector_set_read(pw_simulator *simulator, size_t channel);

#endif
