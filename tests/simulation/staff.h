/*
 * What people do at the station, which must be watching. A NULL user is the hospital's ADT feed,
 * which is shown nothing. What the pages or the ward would refuse does nothing.
 */
#ifndef PW_TESTS_SIMULATION_STAFF_H
#define PW_TESTS_SIMULATION_STAFF_H

#include "server/ward/charting.h"
#include "tests/simulation/world.h"

void sim_acknowledge(sim_world *world, int bed, pw_alarm_kind kind, const char *user);
void sim_pause(sim_world *world, int bed, const char *user);
void sim_set_standby(sim_world *world, int bed, bool standby, const char *user);
void sim_set_low_spo2(sim_world *world, int bed, float limit, const char *user);

/* The person's number becomes the record number. */
void sim_admit(sim_world *world, int bed, int person, pw_identity identity, const char *user);
void sim_transfer(sim_world *world, int from, int to, pw_identity identity, const char *user);
void sim_discharge(sim_world *world, int bed, const char *user);

/* These two concern the portable gateway. */
void sim_attach(sim_world *world, int bed, pw_identity identity, const char *user);
void sim_detach(sim_world *world, const char *user);

/* The person whom a record number names; 0 if it is empty. */
int sim_person_named(const char *record_number);

#endif
