/*
 * Holds a world to the invariants of docs/testing.md. It knows what people did and what the sensors
 * gave, and sees only screens and the database. It calls none of the ward's logic.
 *
 * Each invariant is a file with a sim_invariant. To add one, list it in oracle.c.
 */
#ifndef PW_TESTS_SIMULATION_ORACLE_H
#define PW_TESTS_SIMULATION_ORACLE_H

#include "tests/simulation/world.h"

typedef struct sim_oracle sim_oracle;

/* What an invariant is handed. */
typedef struct {
    const sim_world *world;
    void *state; /* its own, at first all zeros */
    const char *name;
    bool broken;
} sim_check;

/* Any callback may be NULL. The first three are those of sim_listener. */
typedef struct {
    const char *name;
    size_t state_size;
    void (*on_step)(sim_check *check);
    void (*on_act)(sim_check *check, const sim_act *act, const sim_screen *before);
    void (*on_alarm)(sim_check *check, int server, const pw_bed_alarm *alarm,
                     pw_alarm_change change);
    void (*audit)(sim_check *check);
} sim_invariant;

extern const sim_invariant SIM_ALARMS_END_RIGHTLY;
extern const sim_invariant SIM_ARRESTS_ALARM;
extern const sim_invariant SIM_LOSSES_ALARM;
extern const sim_invariant SIM_FILING_IS_RIGHT;
extern const sim_invariant SIM_RECORD_MATCHES;

/* Marks the invariant as broken, and tells why if this is the first time. */
__attribute__((format(printf, 2, 3))) void sim_fail(sim_check *check, const char *format, ...);

/* It becomes the world's listener. */
sim_oracle *sim_oracle_create(sim_world *world);
void sim_oracle_destroy(sim_oracle *oracle);

/* Checks the record. Call it once every outage is over, and the servers have caught up. */
void sim_oracle_audit(sim_oracle *oracle);

/* The name of an invariant that has been broken, or NULL. */
const char *sim_oracle_verdict(const sim_oracle *oracle);

/* What the server was given of this kind of alarm in this step; unknown if it had no frame. */
pw_truth sim_signal(const sim_server *server, int gateway, pw_alarm_kind kind);

#endif
