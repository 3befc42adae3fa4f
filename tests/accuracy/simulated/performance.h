/* Manoeuvres on a bench: the cues go to its gateway, and calibrations to its settings. */
#ifndef PW_TESTS_ACCURACY_SIMULATED_PERFORMANCE_H
#define PW_TESTS_ACCURACY_SIMULATED_PERFORMANCE_H

#include "algorithms/manoeuvres/run.h"
#include "tests/accuracy/simulated/bench.h"

/* The inputs are in the manoeuvre's order. Ends the program if it is refused. The caller owns it.
 */
pw_manoeuvre_run *pw_bench_begin(pw_bench *bench, const char *name, const float *inputs,
                                 size_t count);

/* Runs one frame, and returns false once the run has ended. */
bool pw_bench_continue(pw_bench *bench, pw_manoeuvre_run *run);

/* From beginning to end. */
pw_outcome pw_bench_perform(pw_bench *bench, const char *name, const float *inputs, size_t count);

/* With NAN for the value and the margin if it is absent or withheld. */
pw_measurement pw_outcome_find(const pw_outcome *outcome, const char *name);

#endif
