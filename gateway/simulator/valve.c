#include "gateway/simulator/valve.h"

#include <math.h>

#include "support/macros.h"

static const float PUMP_MMHG = 350;
static const float VENT_LAG_S = 0.06f;
static const float WATCHDOG_S = 0.1f;

/* What is left of the pressure when the hose has split. */
static const float LEAKING_SHARE = 0.45f;

void pw_valve_init(pw_valve *valve, pw_random_source *rng)
{
    *valve = (pw_valve){.venting = true};
    valve->delay_ticks = (unsigned)pw_random_scale(rng, 1, 13.5f);
    valve->filling_lag_s = pw_random_between(rng, 0.006f, 0.013f);
    valve->emptying_lag_s = valve->filling_lag_s * pw_random_between(rng, 1, 1.15f);
    valve->spool_lag_s = pw_random_scale(rng, 0.0005f, 0.006f);
    valve->most_mmhg_per_s = pw_random_scale(rng, 1000, 5000);
    valve->backlash_mmhg = pw_random_between(rng, 0, 1);
}

void pw_valve_drive(pw_valve *valve, unsigned finger, float pressure_mmhg)
{
    valve->venting = valve->watchdog_tripped;
    valve->finger = finger;
    valve->asked_mmhg = pressure_mmhg;
    valve->unattended_s = 0;
}

void pw_valve_vent(pw_valve *valve)
{
    valve->venting = true;
    valve->watchdog_tripped = false;
    valve->asked_mmhg = 0;
    valve->unattended_s = 0;
}

static void move_valve(pw_valve *valve, float step_s)
{
    const unsigned slots = PW_COUNT_OF(valve->in_transit_mmhg);
    valve->in_transit_mmhg[(valve->tick + valve->delay_ticks) % slots] = valve->asked_mmhg;
    pw_approach(&valve->spool_mmhg, valve->in_transit_mmhg[valve->tick], valve->spool_lag_s,
                step_s);
    valve->tick = (valve->tick + 1) % slots;
    switch (valve->fault) {
    case PW_VALVE_SOUND:
        valve->opening_mmhg =
            fminf(fmaxf(valve->opening_mmhg, valve->spool_mmhg - valve->backlash_mmhg),
                  valve->spool_mmhg + valve->backlash_mmhg);
        break;
    case PW_VALVE_LEAKING:
        valve->opening_mmhg = LEAKING_SHARE * valve->spool_mmhg;
        break;
    case PW_VALVE_STUCK_OPEN:
        valve->opening_mmhg = PUMP_MMHG;
        break;
    case PW_VALVE_STUCK:
        break;
    }
}

void pw_valve_step(pw_valve *valve, float step_s)
{
    valve->unattended_s += step_s;
    if (!valve->venting && valve->unattended_s > WATCHDOG_S) {
        valve->watchdog_tripped = true;
        valve->venting = true;
    }
    move_valve(valve, step_s);
    for (unsigned finger = 0; finger < PW_CUFF_FINGERS; finger++) {
        float *mmhg = &valve->cuffs_mmhg[finger];
        if (valve->venting || finger != valve->finger) {
            pw_approach(mmhg, 0, VENT_LAG_S, step_s);
        } else {
            float lag_s =
                valve->opening_mmhg > *mmhg ? valve->filling_lag_s : valve->emptying_lag_s;
            float most_mmhg = valve->most_mmhg_per_s * (lag_s + step_s);
            float gap_mmhg = fminf(fmaxf(valve->opening_mmhg - *mmhg, -most_mmhg), most_mmhg);
            pw_approach(mmhg, *mmhg + gap_mmhg, lag_s, step_s);
        }
    }
}
