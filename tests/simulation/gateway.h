/* A gateway with its spool, and a script that stands for the signal processing of its frames. */
#ifndef PW_TESTS_SIMULATION_GATEWAY_H
#define PW_TESTS_SIMULATION_GATEWAY_H

#include "tests/simulation/world.h"

/* Begins a new stream, with these sim_sensors. The spool stays. */
void sim_gateway_boot(sim_world *world, int index, unsigned fitted);

/* Takes a frame, and gives it and any backlog to each server that can hear it. */
void sim_gateway_step(sim_world *world, int index);

#endif
