/* The random things that happen to a ward: to its patients, its paperwork and its machines. */
#ifndef PW_TESTS_SIMULATION_EVENTS_H
#define PW_TESTS_SIMULATION_EVENTS_H

#include "tests/simulation/world.h"

typedef struct {
    sim_world *world;
    uint64_t random;
    size_t count;
    int people; /* who have come so far */
    /* A move between beds is two events, in either order: the patient's and the paperwork's. */
    struct {
        bool waits;
        bool on_paper;
        int from;
        int to;
    } second_half;
    sim_database backup;
} sim_events;

/* Puts a named patient in each bed that has a fixed gateway. `events` is all zeros. */
void sim_events_begin(sim_events *events, sim_world *world, uint64_t seed);

/* Makes one thing happen. */
void sim_events_happen(sim_events *events);

void sim_events_end_outages(sim_events *events);

/* From 0 to `count` - 1. */
int sim_events_pick(sim_events *events, int count);

#endif
