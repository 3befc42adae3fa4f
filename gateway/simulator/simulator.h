/*
 * A simulated bed, as a board: a patient, the sensors on them, and what happens to both.
 *
 * The same options give the same samples. Like the core it uses no heap, I/O or clock, and it
 * shares no model with the estimators. The caller owns it and hands `board` to a core.
 */
#ifndef PW_GATEWAY_SIMULATOR_SIMULATOR_H
#define PW_GATEWAY_SIMULATOR_SIMULATOR_H

#include <stdbool.h>
#include <stdint.h>

#include "gateway/core/board.h"
#include "gateway/simulator/arm.h"
#include "gateway/simulator/cardiac_set.h"
#include "gateway/simulator/chamber_set.h"
#include "gateway/simulator/circulation.h"
#include "gateway/simulator/cuff_set.h"
#include "gateway/simulator/detector_set.h"
#include "gateway/simulator/events.h"
#include "gateway/simulator/paired_set.h"
#include "gateway/simulator/patient.h"
#include "gateway/simulator/probe.h"
#include "gateway/simulator/random_source.h"
#include "gateway/simulator/sensors.h"
#include "gateway/simulator/spectral_set.h"
#include "gateway/simulator/story.h"

/* All zeros is a stable patient with a plain probe. */
typedef struct {
    uint64_t seed;
    pw_sensors sensors;
    const pw_story *story;
    double rate_hz;                  /* the probe's; 0 for 100 Hz */
    const pw_physiology *physiology; /* copied; NULL leaves it to the seed */
    const pw_pulse_shape *shape;     /* likewise */
    pw_arterial_line line;           /* a recorded pressure in place of the invented one */
} pw_simulator_options;

struct pw_simulator {
    pw_board board;
    pw_patient patient;
    pw_circulation circulation;
    pw_sim_probe probe;
    pw_cuff_set cuff;
    pw_chamber_set chamber;
    pw_cardiac_set cardiac;
    pw_arm arm;
    pw_detector_set detectors;
    pw_paired_set paired;
    pw_spectral_set spectral;

    const pw_sensor_set *sensors;
    pw_random_source rng;
    uint64_t time_us;
    uint64_t link_cut_us;
    uint64_t link_back_us;
    pw_narrator narrator;
    bool provoked; /* someone has taken over, and the story waits until they ask for recovery */
};

void pw_simulator_init(pw_simulator *simulator, const pw_simulator_options *options);

#endif
