#include "gateway/core/cuff.h"

#include <math.h>

enum {
    SPELL_TICKS = PW_CUFF_SPELL_S * PW_CUFF_LOOP_HZ,
    /* A finger is taken on only if it can bear a third of a spell. */
    RESTED_TICKS = SPELL_TICKS / 3 * 2,
    REST_SPEED = 2,
    /* One that was short of blood rests for at least two minutes. */
    STARVED_TICKS = RESTED_TICKS + REST_SPEED * 120 * PW_CUFF_LOOP_HZ,
    /* Between fingers both stay vented for long enough for the server to see it. */
    PAUSE_TICKS = PW_CUFF_LOOP_HZ,
    MOST_SWEEPS = 2,
    /* A check that shows which way to go counts as one miss, and any other as two. */
    MOST_MISSES = 8,
    STARVED_MISSES = 4,
    SETTLING_TICKS = PW_CUFF_LOOP_HZ / 5,
    LONGEST_UNLOCKED_TICKS = 45 * PW_CUFF_LOOP_HZ,
};

static const float VENTED_MMHG = 5;
static const float LONGEST_RINGING_S = 3;
static const float LONGEST_LOST_S = 0.3f;
/* Of the compliance that was last verified. Tone does not change so fast. */
static const float LEAST_COMPLIANCE_SHARE = 0.25f;
/* No gain that is stable with a longer delay can follow a pulse. */
static const float LONGEST_DELAY_S = 0.055f;

/* More light than an artery could account for, as absorbance and as pressure on its soft wall. */
static const float ESCAPE_VOLUME = 0.05f;
static const float ESCAPE_MMHG = 80;

static bool is_running(const pw_cuff *cuff)
{
    return pw_cuff_is_inflated(cuff->status.state) || cuff->status.cause == PW_CUFF_CAUSE_CHANGING;
}

void pw_cuff_init(pw_cuff *cuff, pw_board *board)
{
    *cuff = (pw_cuff){.board = board, .status.state = PW_CUFF_VENTING};
    board->cuff->vent(board);
}

void pw_cuff_stop(pw_cuff *cuff, pw_cuff_cause cause)
{
    cuff->board->cuff->vent(cuff->board);
    if (pw_cuff_is_inflated(cuff->status.state)) {
        cuff->status.state = PW_CUFF_VENTING;
    }
    cuff->status.cause = cause;
    cuff->status.separated = false;
    cuff->status.checking = false;
    cuff->vented_ticks = 0;
    uint32_t *fatigue = &cuff->fatigue[cuff->status.finger];
    bool starved = cause == PW_CUFF_CAUSE_CYANOSIS || cause == PW_CUFF_CAUSE_NO_PULSE;
    cuff->starved[cuff->status.finger] |= starved;
    if (starved && *fatigue < STARVED_TICKS) {
        *fatigue = STARVED_TICKS;
    }
}

static pw_reply_status move_to(pw_cuff *cuff, unsigned finger)
{
    if (cuff->fatigue[finger] > RESTED_TICKS) {
        return PW_REPLY_FINGER_RESTING;
    }
    pw_cuff_stop(cuff, PW_CUFF_CAUSE_CHANGING);
    cuff->next_finger = finger;
    return PW_REPLY_DONE;
}

pw_reply_status pw_cuff_start(pw_cuff *cuff)
{
    bool one_starved = cuff->starved[0] != cuff->starved[1];
    unsigned finger = one_starved ? cuff->starved[0] : cuff->fatigue[1] < cuff->fatigue[0];
    return is_running(cuff) ? PW_REPLY_DONE : move_to(cuff, finger);
}

pw_reply_status pw_cuff_change_finger(pw_cuff *cuff)
{
    return is_running(cuff) ? move_to(cuff, !cuff->status.finger) : PW_REPLY_CUFF_IDLE;
}

static void begin_sweep(pw_cuff *cuff)
{
    cuff->sweeps++;
    cuff->status.state = PW_CUFF_SWEEPING;
    cuff->status.checking = false;
    cuff->is_open = false;
    cuff->misses = 0;
    cuff->unlocked_ticks = 0;
    cuff->set_point = (pw_set_point){0};
    cuff->clamp = (pw_clamp){0};
    pw_sweep_init(&cuff->sweep);
}

static void stay_vented(pw_cuff *cuff, float pressure_mmhg)
{
    cuff->board->cuff->vent(cuff->board);
    bool empty = pressure_mmhg < VENTED_MMHG;
    cuff->status.state = empty ? PW_CUFF_VENTED : PW_CUFF_VENTING;
    if (empty && cuff->status.cause == PW_CUFF_CAUSE_CHANGING &&
        ++cuff->vented_ticks >= PAUSE_TICKS) {
        cuff->status = (pw_cuff_status){.finger = cuff->next_finger};
        cuff->starved[cuff->next_finger] = false;
        cuff->separator = (pw_separator){0};
        cuff->guard = (pw_guard){0};
        cuff->sweeps = 0;
        cuff->check.least_compliance = 0;
        pw_finger_watch_init(&cuff->watch);
        pw_vibration_init(&cuff->vibration, pressure_mmhg);
        begin_sweep(cuff);
    }
}

static pw_cuff_cause sweep_again(pw_cuff *cuff, pw_cuff_cause otherwise)
{
    if (cuff->sweeps >= MOST_SWEEPS) {
        return otherwise;
    }
    begin_sweep(cuff);
    return PW_CUFF_CAUSE_NONE;
}

static void open_loop(pw_cuff *cuff, float centre_mmhg)
{
    pw_check_begin(&cuff->check, centre_mmhg);
    cuff->is_open = true;
    cuff->drive_mmhg = cuff->check.centre_mmhg;
}

static bool has_escaped(const pw_cuff *cuff)
{
    return fabsf(cuff->vibration.volume - cuff->set_point.volume) >
           ESCAPE_VOLUME + ESCAPE_MMHG * cuff->clamp.point.curve.compliance;
}

static pw_cuff_cause recover_from_miss(pw_cuff *cuff, pw_check_outcome outcome)
{
    cuff->set_point.verified = false;
    bool had_artery = cuff->set_point.checks > 0;
    if (had_artery ? has_escaped(cuff) : outcome == PW_CHECK_NO_ANSWER) {
        return PW_CUFF_CAUSE_NO_FINGER;
    }
    cuff->misses += outcome == PW_CHECK_OFF_CENTRE ? 1 : 2;
    bool starved = cuff->check.centre_mmhg < PW_STARVING_MMHG;
    if (starved && had_artery && cuff->misses >= STARVED_MISSES) {
        return PW_CUFF_CAUSE_NO_PULSE;
    }
    if (outcome == PW_CHECK_NO_ANSWER || cuff->misses >= MOST_MISSES) {
        return sweep_again(cuff, starved ? PW_CUFF_CAUSE_NO_PULSE : PW_CUFF_CAUSE_NO_LOCK);
    }
    open_loop(cuff, cuff->check.centre_mmhg);
    return PW_CUFF_CAUSE_NONE;
}

static pw_cuff_cause run_check(pw_cuff *cuff, float pressure_mmhg)
{
    pw_check_outcome outcome = pw_check_push(&cuff->check, cuff->vibration.volume, pressure_mmhg);
    if (outcome == PW_CHECK_RUNNING) {
        return PW_CUFF_CAUSE_NONE;
    }
    if (outcome == PW_CHECK_NO_SWING) {
        return PW_CUFF_CAUSE_STUCK_VALVE;
    }
    if (outcome == PW_CHECK_FOUND) {
        pw_set_point_correct(&cuff->set_point, &cuff->check);
        pw_clamp_close(&cuff->clamp, &cuff->check);
        cuff->set_point.verified &= pw_clamp_keeps_up(&cuff->clamp);
        cuff->is_open = false;
        if (cuff->set_point.verified) {
            cuff->check.least_compliance = LEAST_COMPLIANCE_SHARE * cuff->set_point.compliance;
        }
        cuff->misses = 0;
        cuff->settling_ticks = SETTLING_TICKS;
        return cuff->check.point.delay_s > LONGEST_DELAY_S ? PW_CUFF_CAUSE_OSCILLATION
                                                           : PW_CUFF_CAUSE_NONE;
    }
    return recover_from_miss(cuff, outcome);
}

static pw_cuff_cause run_clamp(pw_cuff *cuff, float pressure_mmhg)
{
    float unity_peak = cuff->status.separated ? cuff->separator.ratios.unity_peak : 0;
    float excess = cuff->vibration.volume - cuff->set_point.volume;
    cuff->drive_mmhg = pw_clamp_push(&cuff->clamp, excess, pressure_mmhg, unity_peak);
    cuff->settling_ticks -= cuff->settling_ticks > 0;
    bool escaped = has_escaped(cuff) || cuff->clamp.lost_s > LONGEST_LOST_S;
    cuff->set_point.verified &= !escaped && cuff->clamp.tuner.ringing_s == 0;
    if (pw_set_point_is_due(&cuff->set_point, pressure_mmhg) || escaped) {
        open_loop(cuff, pw_set_point_centre_mmhg(&cuff->set_point));
    }
    return cuff->clamp.tuner.ringing_s > LONGEST_RINGING_S ? PW_CUFF_CAUSE_OSCILLATION
                                                           : PW_CUFF_CAUSE_NONE;
}

static pw_cuff_cause hold_artery(pw_cuff *cuff, float pressure_mmhg)
{
    pw_set_point_drift(&cuff->set_point);
    pw_cuff_cause cause =
        cuff->is_open ? run_check(cuff, pressure_mmhg) : run_clamp(cuff, pressure_mmhg);
    if (cause != PW_CUFF_CAUSE_NONE || cuff->status.state == PW_CUFF_SWEEPING) {
        return cause;
    }
    cuff->status.checking = cuff->is_open || cuff->settling_ticks > 0;
    cuff->status.state = cuff->set_point.verified ? PW_CUFF_MEASURING : PW_CUFF_LOCKING;
    if (cuff->set_point.verified) {
        cuff->sweeps = 0;
        cuff->unlocked_ticks = 0;
    }
    return ++cuff->unlocked_ticks > LONGEST_UNLOCKED_TICKS
               ? sweep_again(cuff, PW_CUFF_CAUSE_NO_LOCK)
               : PW_CUFF_CAUSE_NONE;
}

static pw_cuff_cause review_cycle(pw_cuff *cuff)
{
    const pw_cycle *cycle = &cuff->vibration.cycle;
    pw_cuff_cause cause = pw_guard_check_valve(&cuff->guard, cycle, cuff->drive_mmhg);
    if (cause != PW_CUFF_CAUSE_NONE) {
        return cause;
    }
    if (cuff->status.state != PW_CUFF_SWEEPING) {
        /* Checks that keep missing say nothing of the pulse, unless they have sunk this low. */
        bool searching = cuff->misses > 0 && cuff->check.centre_mmhg >= PW_STARVING_MMHG;
        bool believed = !cuff->status.checking && cuff->set_point.mean_mmhg >= PW_STARVING_MMHG;
        return searching ? PW_CUFF_CAUSE_NONE : pw_guard_check_pulse(&cuff->guard, cycle, believed);
    }
    if (pw_sweep_push(&cuff->sweep, cycle)) {
        cuff->status.state = PW_CUFF_LOCKING;
        cuff->status.checking = true;
        open_loop(cuff, cuff->sweep.mean_mmhg);
    }
    return PW_CUFF_CAUSE_NONE;
}

static float within_reach(float mmhg)
{
    return fminf(fmaxf(mmhg, 0), PW_CUFF_MOST_DRIVE_MMHG);
}

static void drive(pw_cuff *cuff)
{
    cuff->vibration.paused = cuff->is_open;
    cuff->drive_mmhg = within_reach(cuff->status.state == PW_CUFF_SWEEPING ? cuff->sweep.drive_mmhg
                                                                           : cuff->drive_mmhg);
    float added_mmhg = cuff->is_open ? pw_check_swing_mmhg(&cuff->check)
                                     : pw_vibration_drive_mmhg(&cuff->vibration);
    cuff->board->cuff->drive(cuff->board, cuff->status.finger,
                             within_reach(cuff->drive_mmhg + added_mmhg));
}

/* Drives the valve, unless it returns a cause to vent. */
static pw_cuff_cause squeeze(pw_cuff *cuff, const pw_cuff_reading *reading)
{
    pw_cuff_cause cause =
        pw_guard_check_reading(&cuff->guard, reading, cuff->board->cuff->light_full_scale);
    if (cause != PW_CUFF_CAUSE_NONE) {
        return cause;
    }
    if (pw_finger_watch_push(&cuff->watch, reading, &cuff->status)) {
        return PW_CUFF_CAUSE_CYANOSIS;
    }
    float change = pw_separator_push(&cuff->separator, reading->red, reading->ir);
    cuff->status.separated = pw_separator_has_ratios(&cuff->separator);
    if (pw_vibration_push(&cuff->vibration, change, reading->pressure_mmhg)) {
        cause = review_cycle(cuff);
    }
    if (cause == PW_CUFF_CAUSE_NONE && pw_cuff_is_clamping(cuff->status.state)) {
        cause = hold_artery(cuff, reading->pressure_mmhg);
    }
    if (cause == PW_CUFF_CAUSE_NONE) {
        drive(cuff);
    }
    return cause;
}

static void keep_time(pw_cuff *cuff)
{
    bool inflated = pw_cuff_is_inflated(cuff->status.state);
    for (unsigned finger = 0; finger < PW_CUFF_FINGERS; finger++) {
        uint32_t *fatigue = &cuff->fatigue[finger];
        if (inflated && finger == cuff->status.finger) {
            ++*fatigue;
        } else {
            *fatigue = *fatigue > REST_SPEED ? *fatigue - REST_SPEED : 0;
        }
    }
    if (inflated && cuff->fatigue[cuff->status.finger] >= SPELL_TICKS &&
        pw_cuff_change_finger(cuff) != PW_REPLY_DONE) {
        pw_cuff_stop(cuff, PW_CUFF_CAUSE_TIME_LIMIT);
    }
}

pw_cuff_reading pw_cuff_tick(pw_cuff *cuff)
{
    pw_cuff_reading reading = cuff->board->cuff->sense(cuff->board, cuff->status.finger);
    if (reading.start_pressed && pw_cuff_start(cuff) != PW_REPLY_DONE) {
        cuff->status.cause = PW_CUFF_CAUSE_TIME_LIMIT;
    }
    keep_time(cuff);
    if (!pw_cuff_is_inflated(cuff->status.state)) {
        stay_vented(cuff, reading.pressure_mmhg);
        return reading;
    }
    pw_cuff_cause cause = squeeze(cuff, &reading);
    if (cause != PW_CUFF_CAUSE_NONE) {
        pw_cuff_stop(cuff, cause);
    }
    return reading;
}
