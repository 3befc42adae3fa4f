#include "gateway/core/check.h"

#include <math.h>

enum {
    SHORT_TICKS = PW_CHECK_SWINGS * PW_SWING_TICKS
};

static const float TICK_S = 1.0f / PW_CUFF_LOOP_HZ;
static const float TURN_RAD = 6.2831853f;
static const float SWING_RAD_PER_S = 6.2831853f * PW_CUFF_LOOP_HZ / PW_SWING_TICKS;

/* About the width of a wall's curve, and steeper than all of a pulse but its upstroke. */
static const float SWING_MMHG = 22;
static const float LEAST_SWING_MMHG = 3;
static const float MOST_DRIVE_MMHG = 40;

/* About a third of the compliance of a finger whose perfusion index is 0.05 %. */
static const float LEAST_ANSWER_PER_MMHG = 8e-6f;

static const float CENTRE_STEP_MMHG = 15;
static const float LOWEST_CENTRE_MMHG = 15;

void pw_check_begin(pw_check *check, float centre_mmhg)
{
    check->centre_mmhg = fmaxf(centre_mmhg, LOWEST_CENTRE_MMHG);
    check->drive_mmhg = fmaxf(check->drive_mmhg, SWING_MMHG);
    check->ticks = 0;
    check->drive = check->volume = check->pressure = check->swing = (pw_phasor){0};
}

static float angle_rad(const pw_check *check)
{
    return TURN_RAD * (float)(check->ticks % PW_SWING_TICKS) / PW_SWING_TICKS;
}

float pw_check_swing_mmhg(const pw_check *check)
{
    return check->drive_mmhg * sinf(angle_rad(check));
}

/* A valve is taken as a lag, which weakens the swing, and a delay, which only turns it. */
static void time_loop(pw_check *check, float wall_lag_s)
{
    pw_phasor valve = pw_phasor_over(check->pressure, check->drive);
    float late_rad = atan2f(-valve.im, valve.re);
    late_rad += late_rad < 0 ? TURN_RAD : 0;
    float lag_rad = fminf(acosf(fminf(pw_phasor_size(valve), 1)), late_rad);
    float valve_lag_s = tanf(lag_rad) / SWING_RAD_PER_S;
    check->point.lag_s = fmaxf(valve_lag_s, wall_lag_s);
    check->point.delay_s = (late_rad - lag_rad) / SWING_RAD_PER_S + fminf(valve_lag_s, wall_lag_s);
}

static pw_check_outcome judge(pw_check *check)
{
    if (2 * pw_phasor_size(check->pressure) / (float)check->ticks < LEAST_SWING_MMHG) {
        return PW_CHECK_NO_SWING;
    }
    if (pw_phasor_size(check->volume) < LEAST_ANSWER_PER_MMHG * pw_phasor_size(check->pressure)) {
        return PW_CHECK_NO_ANSWER;
    }
    /* The part of the pressure that goes with the volume's speed. */
    float viscosity_s =
        fmaxf(-pw_phasor_over(check->pressure, check->volume).im / SWING_RAD_PER_S, 0);
    pw_wall_trace trace = {.volumes = check->volumes,
                           .pressures_mmhg = check->pressures_mmhg,
                           .count = check->ticks / PW_CHECK_TICKS_PER_POINT,
                           .period = PW_SWING_TICKS / PW_CHECK_TICKS_PER_POINT,
                           .viscosity = viscosity_s / (PW_CHECK_TICKS_PER_POINT * TICK_S)};
    pw_curve_verdict verdict = pw_wall_curve_find(&trace, &check->point.curve);
    if (verdict == PW_CURVE_FOUND && check->point.curve.compliance < check->least_compliance) {
        verdict = PW_CURVE_UNCLEAR;
    }
    if (verdict == PW_CURVE_FOUND) {
        check->point.age_s = (float)check->ticks * TICK_S / 2;
        time_loop(check, viscosity_s * check->point.curve.compliance);
        return PW_CHECK_FOUND;
    }
    if (check->ticks == SHORT_TICKS) {
        return PW_CHECK_RUNNING;
    }
    if (verdict == PW_CURVE_UNCLEAR) {
        return PW_CHECK_UNCLEAR;
    }
    check->centre_mmhg += verdict == PW_CURVE_DISTENDED ? CENTRE_STEP_MMHG : -CENTRE_STEP_MMHG;
    return PW_CHECK_OFF_CENTRE;
}

static void record(pw_check *check, float volume, float pressure_mmhg)
{
    unsigned point = check->ticks / PW_CHECK_TICKS_PER_POINT;
    if (check->ticks % PW_CHECK_TICKS_PER_POINT == 0) {
        check->volumes[point] = 0;
        check->pressures_mmhg[point] = 0;
    }
    check->volumes[point] += volume / PW_CHECK_TICKS_PER_POINT;
    check->pressures_mmhg[point] += pressure_mmhg / PW_CHECK_TICKS_PER_POINT;
}

pw_check_outcome pw_check_push(pw_check *check, float volume, float pressure_mmhg)
{
    record(check, volume, pressure_mmhg);
    check->ticks++;
    pw_phasor turn = {cosf(angle_rad(check)), -sinf(angle_rad(check))};
    pw_phasor_add(&check->drive, turn, pw_check_swing_mmhg(check));
    pw_phasor_add(&check->volume, turn, volume);
    pw_phasor_add(&check->pressure, turn, pressure_mmhg - check->centre_mmhg);
    pw_phasor_add(&check->swing, turn, pressure_mmhg - check->centre_mmhg);
    if (check->ticks % PW_SWING_TICKS == 0) {
        float shortfall_mmhg = SWING_MMHG - 2 * pw_phasor_size(check->swing) / PW_SWING_TICKS;
        check->drive_mmhg = fminf(check->drive_mmhg + shortfall_mmhg / 2, MOST_DRIVE_MMHG);
        check->swing = (pw_phasor){0};
    }
    return check->ticks % SHORT_TICKS == 0 ? judge(check) : PW_CHECK_RUNNING;
}
