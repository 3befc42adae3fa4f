#include "gateway/core/guard.h"

#include <math.h>

#include "proto/frame.h"

static const float TICK_S = 1.0f / PW_CUFF_LOOP_HZ;

static const float HIGHEST_MMHG = 290; /* never, even for a tick */
static const float HIGH_MMHG = 200;    /* not throughout a stretch as long as this: */
static const float HIGH_S = 5;

static const float BLIND_S = 0.02f;
static const float UNLIT_S = 0.2f;
static const int32_t DARK_FRACTION = 200; /* of full scale */

/* The valve has failed if the vibration is gone, or the pressure is far from what was asked. */
static const float STILL_MMHG = 0.5f;
static const float ASTRAY_MMHG = 20;
static const float SHORTFALL_LAG_S = 0.3f;
static const float VALVE_FAULT_S = 1;

/* A pulse is a rise this far above a floor that creeps up after the pressure. */
static const float PULSE_MMHG = 6;
static const float TROUGH_CREEP_MMHG_PER_S = 10;
static const float PULSELESS_S = 20;

/* Times a condition, and says whether it has held without a break for the limit. */
static bool lasts(float *held_s, bool holds, float step_s, float limit_s)
{
    *held_s = holds ? *held_s + step_s : 0;
    return *held_s >= limit_s;
}

pw_cuff_cause pw_guard_check_reading(pw_guard *guard, const pw_cuff_reading *reading,
                                     int32_t light_full_scale)
{
    if (reading->watchdog_tripped) {
        return PW_CUFF_CAUSE_WATCHDOG;
    }
    /* Without its pressure the cuff cannot be run for even one tick. */
    bool blind = reading->red == PW_SAMPLE_MISSING || reading->ir == PW_SAMPLE_MISSING;
    if (!isfinite(reading->pressure_mmhg) || lasts(&guard->blind_s, blind, TICK_S, BLIND_S)) {
        return PW_CUFF_CAUSE_SENSOR;
    }
    if (reading->pressure_mmhg > HIGHEST_MMHG ||
        lasts(&guard->high_s, reading->pressure_mmhg > HIGH_MMHG, TICK_S, HIGH_S)) {
        return PW_CUFF_CAUSE_OVERPRESSURE;
    }
    bool unlit = reading->ir < light_full_scale / DARK_FRACTION || reading->ir >= light_full_scale;
    return lasts(&guard->unlit_s, unlit, TICK_S, UNLIT_S) ? PW_CUFF_CAUSE_NO_FINGER
                                                          : PW_CUFF_CAUSE_NONE;
}

pw_cuff_cause pw_guard_check_valve(pw_guard *guard, const pw_cycle *cycle, float drive_mmhg)
{
    guard->shortfall_mmhg +=
        (drive_mmhg - cycle->pressure_mmhg - guard->shortfall_mmhg) * PW_CYCLE_S / SHORTFALL_LAG_S;
    bool still = cycle->vibrating && cycle->amplitude_mmhg < STILL_MMHG;
    if (lasts(&guard->still_s, still, PW_CYCLE_S, VALVE_FAULT_S)) {
        return PW_CUFF_CAUSE_STUCK_VALVE;
    }
    bool astray = fabsf(guard->shortfall_mmhg) > ASTRAY_MMHG;
    if (lasts(&guard->astray_s, astray, PW_CYCLE_S, VALVE_FAULT_S)) {
        return guard->shortfall_mmhg > 0 && !still ? PW_CUFF_CAUSE_LEAK : PW_CUFF_CAUSE_STUCK_VALVE;
    }
    return PW_CUFF_CAUSE_NONE;
}

pw_cuff_cause pw_guard_check_pulse(pw_guard *guard, const pw_cycle *cycle, bool believed)
{
    guard->trough_mmhg =
        fminf(guard->trough_mmhg + TROUGH_CREEP_MMHG_PER_S * PW_CYCLE_S, cycle->pressure_mmhg);
    bool pulse = believed && cycle->pressure_mmhg > guard->trough_mmhg + PULSE_MMHG;
    if (pulse || !believed) {
        guard->trough_mmhg = cycle->pressure_mmhg;
    }
    return lasts(&guard->pulseless_s, !pulse, PW_CYCLE_S, PULSELESS_S) ? PW_CUFF_CAUSE_NO_PULSE
                                                                       : PW_CUFF_CAUSE_NONE;
}
