/* A simulator with a core on it, and plain measures of the light that comes out. */
#ifndef PW_TESTS_UNIT_SIMULATOR_BED_H
#define PW_TESTS_UNIT_SIMULATOR_BED_H

#include "gateway/core/core.h"
#include "gateway/simulator/simulator.h"

typedef struct {
    pw_simulator simulator;
    pw_core core;
    int32_t room[PW_MAX_CHANNELS * PW_MAX_FRAME_SAMPLES];
    uint64_t commands;
} test_bed;

typedef struct {
    double mean[PW_LAMP_COUNT];
    double modulation[PW_LAMP_COUNT]; /* SD over mean */
} light_summary;

void bed_start(test_bed *bed, pw_simulator_options options);
light_summary bed_run(test_bed *bed, double seconds);

/* Through a command, as the server would. */
void bed_provoke(test_bed *bed, const char *event);

#endif
