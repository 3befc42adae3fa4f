/* The gateway protects the finger with no server at all. */
#include "tests/unit/unit.h"

#include "gateway/core/guard.h"
#include "support/macros.h"
#include "tests/unit/cuff/cuffed_bed.h"

static cuffed_bed bed;
static pw_valve *const VALVE = &bed.simulator.cuff.valve;

static int measure(void **state)
{
    (void)state;
    bed_fit(&bed);
    bed_expect(&bed, PW_CUFF_MEASURING, 30);
    return 0;
}

static void it_is_vented_at_start_and_waits_for_a_person(void **state)
{
    (void)state;
    bed_fit(&bed);
    bed.simulator.cuff.start_pressed = false;
    VALVE->cuffs_mmhg[0] = 150;
    pw_valve_drive(VALVE, 0, 150);
    assert_true(pw_core_init(&bed.core, &bed.simulator.board, 0, bed.room, 256));
    bed_expect_vented(&bed, PW_CUFF_CAUSE_NONE, 0.5);
    bed_run(&bed, 5);
    assert_int_equal(bed.status.state, PW_CUFF_VENTED);
}

static void it_is_vented_on_exit(void **state)
{
    (void)state;
    assert_false(VALVE->venting);
    pw_core_shut_down(&bed.core);
    assert_true(VALVE->venting);
}

static void a_leak_vents_it_for_good(void **state)
{
    (void)state;
    VALVE->fault = PW_VALVE_LEAKING;
    bed_expect_vented(&bed, PW_CUFF_CAUSE_LEAK, 2);
    VALVE->fault = PW_VALVE_SOUND;
    bed_run(&bed, 5);
    assert_int_equal(bed.status.state, PW_CUFF_VENTED);
}

static void a_stuck_valve_vents_it(void **state)
{
    (void)state;
    VALVE->fault = PW_VALVE_STUCK;
    bed_expect_vented(&bed, PW_CUFF_CAUSE_STUCK_VALVE, 2);
}

static void a_valve_stuck_open_never_brings_the_pumps_pressure(void **state)
{
    (void)state;
    VALVE->fault = PW_VALVE_STUCK_OPEN;
    bed_expect_vented(&bed, PW_CUFF_CAUSE_OVERPRESSURE, 0.5);
    assert_true(bed.highest_mmhg < 300);
}

static void a_high_pressure_may_not_last(void **state)
{
    (void)state;
    bed.simulator.patient.aim.mean_pressure_mmhg = 235;
    bed.simulator.patient.aim.pulse_pressure_mmhg = 30;
    bed_expect_vented(&bed, PW_CUFF_CAUSE_OVERPRESSURE, 25);
    assert_true(bed.highest_mmhg < 290);
}

static void a_finger_without_a_pulse_is_let_go(void **state)
{
    (void)state;
    pw_event_happen(PW_EVENT_CUFF_ISCHEMIA, &bed.simulator);
    bed_expect_vented(&bed, PW_CUFF_CAUSE_NO_PULSE, 30);
}

static void a_blue_finger_is_let_go_however_little_blood_its_veins_hold(void **state)
{
    static const float VENOUS_ABSORBANCES[] = {0.02f, 0.05f, 0.12f};
    for (size_t i = 0; i < PW_COUNT_OF(VENOUS_ABSORBANCES); i++) {
        bed_fit(&bed);
        bed.simulator.cuff.fingers[0].resting_veins = VENOUS_ABSORBANCES[i];
        bed_run(&bed, 90);
        assert_int_equal(bed.status.state, PW_CUFF_MEASURING);
        pw_event_happen(PW_EVENT_CUFF_CONGESTION, &bed.simulator);
        bed_expect_vented(&bed, PW_CUFF_CAUSE_CYANOSIS, 60);
    }
    (void)state;
}

static void a_valve_that_cannot_vibrate_measures_and_is_still_watched(void **state)
{
    (void)state;
    bed_fit(&bed);
    VALVE->spool_lag_s = 0.015f;
    VALVE->delay_ticks = 2;
    bed_expect(&bed, PW_CUFF_MEASURING, 30);
    assert_true(bed.core.cuff.vibration.given_up);
    VALVE->fault = PW_VALVE_STUCK;
    bed_run(&bed, 6);
    assert_int_equal(bed.status.state, PW_CUFF_VENTED);
}

static void an_empty_cuff_is_let_go(void **state)
{
    for (pw_probe_loss loss = 0; loss < PW_LOSS_COUNT; loss++) {
        measure(state);
        pw_sim_probe_lose(&bed.simulator.probe, loss);
        bed_expect_vented(&bed, PW_CUFF_CAUSE_NO_FINGER, 20);
    }
}

static void a_slower_valve_is_met_with_less_gain(void **state)
{
    (void)state;
    VALVE->delay_ticks = 1;
    bed_run(&bed, 25);
    float before = bed.core.cuff.clamp.tuner.gain_per_s;
    assert_true(before > 40);
    VALVE->delay_ticks = 12;
    bed_run(&bed, 25);
    assert_int_equal(bed.status.state, PW_CUFF_MEASURING);
    assert_true(bed.core.cuff.clamp.tuner.gain_per_s < 0.8f * before);
}

static void an_oscillation_that_no_gain_cures_vents_it(void **state)
{
    (void)state;
    VALVE->delay_ticks = PW_VALVE_MOST_DELAY_TICKS;
    bed_expect_vented(&bed, PW_CUFF_CAUSE_OSCILLATION, 8);
}

static void the_board_vents_when_the_firmware_stalls(void **state)
{
    (void)state;
    for (int tick = 0; tick < PW_CUFF_LOOP_HZ / 2; tick++) {
        bed.simulator.board.tick(&bed.simulator.board, 1.0f / PW_CUFF_LOOP_HZ);
    }
    assert_near(VALVE->cuffs_mmhg[0], 0, 1);
    bed_expect_vented(&bed, PW_CUFF_CAUSE_WATCHDOG, 0.25);
}

static void a_failed_sensor_is_a_cause_to_vent(void **state)
{
    (void)state;
    pw_guard guard = {0};
    pw_cuff_reading reading = {.red = 500, .ir = 500, .pressure_mmhg = NAN};
    assert_int_equal(pw_guard_check_reading(&guard, &reading, 1000), PW_CUFF_CAUSE_SENSOR);

    reading = (pw_cuff_reading){.red = PW_SAMPLE_MISSING, .ir = 500, .pressure_mmhg = 90};
    int ticks = 1;
    while (ticks < 100 && pw_guard_check_reading(&guard, &reading, 1000) == PW_CUFF_CAUSE_NONE) {
        ticks++;
    }
    assert_in_range(ticks, 2, 11);
}

static void age_finger(unsigned finger, uint32_t seconds)
{
    bed.core.cuff.fatigue[finger] = seconds * PW_CUFF_LOOP_HZ;
}

static void it_changes_finger_on_time(void **state)
{
    (void)state;
    age_finger(0, PW_CUFF_SPELL_S - 2);
    bed_run(&bed, 1.5);
    assert_int_equal(bed.status.state, PW_CUFF_MEASURING);
    bed_expect_vented(&bed, PW_CUFF_CAUSE_CHANGING, 1);
    bed_expect(&bed, PW_CUFF_MEASURING, 30);
    assert_int_equal(bed.status.finger, 1);
    assert_near(VALVE->cuffs_mmhg[0], 0, 0.1);
}

static void restarting_does_not_cheat_the_time_limit(void **state)
{
    (void)state;
    age_finger(0, PW_CUFF_SPELL_S - 1);
    age_finger(1, PW_CUFF_SPELL_S - 1);
    bed_expect_vented(&bed, PW_CUFF_CAUSE_TIME_LIMIT, 2);
    assert_int_equal(bed_order(&bed, PW_COMMAND_CUFF_START), PW_REPLY_FINGER_RESTING);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_vented_at_start_and_waits_for_a_person),
        cmocka_unit_test_setup(it_is_vented_on_exit, measure),
        cmocka_unit_test_setup(a_leak_vents_it_for_good, measure),
        cmocka_unit_test_setup(a_stuck_valve_vents_it, measure),
        cmocka_unit_test_setup(a_valve_stuck_open_never_brings_the_pumps_pressure, measure),
        cmocka_unit_test_setup(a_high_pressure_may_not_last, measure),
        cmocka_unit_test_setup(a_finger_without_a_pulse_is_let_go, measure),
        cmocka_unit_test(a_blue_finger_is_let_go_however_little_blood_its_veins_hold),
        cmocka_unit_test(a_valve_that_cannot_vibrate_measures_and_is_still_watched),
        cmocka_unit_test(an_empty_cuff_is_let_go),
        cmocka_unit_test_setup(a_slower_valve_is_met_with_less_gain, measure),
        cmocka_unit_test_setup(an_oscillation_that_no_gain_cures_vents_it, measure),
        cmocka_unit_test_setup(the_board_vents_when_the_firmware_stalls, measure),
        cmocka_unit_test(a_failed_sensor_is_a_cause_to_vent),
        cmocka_unit_test_setup(it_changes_finger_on_time, measure),
        cmocka_unit_test_setup(restarting_does_not_cheat_the_time_limit, measure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
