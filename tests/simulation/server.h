/* A server around the real ward: its ports, and a model of service/lease.c and of the journal. */
#ifndef PW_TESTS_SIMULATION_SERVER_H
#define PW_TESTS_SIMULATION_SERVER_H

#include "tests/simulation/world.h"

void sim_server_init(sim_server *server, sim_world *world, int index);
void sim_server_free(sim_server *server);

void sim_server_start(sim_server *server);

/* One that stops in good order gives up its lease. One that is killed leaves it to lapse. */
void sim_server_stop(sim_server *server, bool killed);

void sim_server_step(sim_server *server);

static inline bool sim_server_has_database(const sim_server *server)
{
    return !server->cut_off && !server->world->database_down;
}

#endif
