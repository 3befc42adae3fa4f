/* One random day of a ward, under the oracle. Its seed decides all of it. */
#ifndef PW_TESTS_SIMULATION_DAY_H
#define PW_TESTS_SIMULATION_DAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *broken; /* the invariant at which the day stopped, or NULL */
    size_t event_count;
    size_t step_count;
    size_t alarm_count;
} sim_day_result;

sim_day_result sim_run_day(uint64_t seed, bool tells_story);

#endif
