/* A simulated bed wired straight to a real pipeline, with no network between. */
#ifndef PW_TESTS_ACCURACY_SIMULATED_BENCH_H
#define PW_TESTS_ACCURACY_SIMULATED_BENCH_H

#include "algorithms/pipeline/pipeline.h"
#include "gateway/core/core.h"
#include "gateway/simulator/simulator.h"

typedef struct {
    pw_simulator simulator;
    pw_pipeline_settings settings;
    bool plain_infrared; /* keeps the ratios from the cuff */
    pw_slice slice;
    pw_findings findings; /* of the latest frame */
    double time_s;        /* at its end */

    pw_core core;
    pw_pipeline *pipeline;
    int32_t room[PW_MAX_CHANNELS * PW_MAX_FRAME_SAMPLES];
    pw_slice_buffer buffer;
} pw_bench;

/* Ends the program if memory is short. */
pw_bench *pw_bench_create(const pw_simulator_options *options, bool high_sensitivity);
void pw_bench_destroy(pw_bench *bench);

/* Runs one frame and returns true, unless `until_s` has been reached. */
bool pw_bench_run(pw_bench *bench, double until_s);

/* The value on show, or NAN if it is withheld. */
float pw_bench_shown(const pw_bench *bench, pw_metric metric);

#endif
