/* The air side of a double finger cuff: a late and sluggish valve, a vent and a watchdog. */
#ifndef PW_GATEWAY_SIMULATOR_VALVE_H
#define PW_GATEWAY_SIMULATOR_VALVE_H

#include <stdbool.h>

#include "gateway/simulator/random_source.h"
#include "proto/cuff.h"

enum {
    PW_VALVE_MOST_DELAY_TICKS = 31
};

typedef enum {
    PW_VALVE_SOUND,
    PW_VALVE_LEAKING,
    PW_VALVE_STUCK,      /* where it was */
    PW_VALVE_STUCK_OPEN, /* to the pump */
} pw_valve_fault;

/* Plain data. */
typedef struct {
    float cuffs_mmhg[PW_CUFF_FINGERS];
    pw_valve_fault fault;
    bool watchdog_tripped;
    unsigned delay_ticks;

    float filling_lag_s;
    float emptying_lag_s;
    float spool_lag_s; /* of the valve's own movement */
    float most_mmhg_per_s;
    float backlash_mmhg;
    bool venting;
    unsigned finger;
    float asked_mmhg;
    float spool_mmhg;
    float opening_mmhg; /* the pressure that the valve's position leads to */
    float unattended_s;
    unsigned tick;
    float in_transit_mmhg[PW_VALVE_MOST_DELAY_TICKS + 1];
} pw_valve;

void pw_valve_init(pw_valve *valve, pw_random_source *rng);
void pw_valve_drive(pw_valve *valve, unsigned finger, float pressure_mmhg);
void pw_valve_vent(pw_valve *valve);
void pw_valve_step(pw_valve *valve, float step_s);

#endif
