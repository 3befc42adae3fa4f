/* When alarms come back on, after a standby or a discharge. */
#include "tests/unit/ward/scene.h"

static void a_pulse_that_never_left_is_given_two_minutes_to(void **state)
{
    (void)state;
    sim_set_standby(world, 0, true, NURSE);
    sim_run(world, 115);
    assert_true(bed_at(0)->chart->standby);
    assert_int_not_equal(bed_at(0)->alarms_resume_ms, 0);
    sim_run(world, 10);
    assert_false(bed_at(0)->chart->standby);
}

static void a_pulse_that_returns_is_noticed_quickly(void **state)
{
    (void)state;
    sim_set_standby(world, 0, true, NURSE);
    world->gateways[0].person = 0;
    sim_run(world, 10);
    world->gateways[0].person = 1;
    sim_run(world, 4);
    assert_true(bed_at(0)->chart->standby);
    sim_run(world, 3);
    assert_false(bed_at(0)->chart->standby);
}

static void a_desaturation_in_standby_alarms(void **state)
{
    (void)state;
    sim_set_standby(world, 0, true, NURSE);
    become(SIM_DESATURATED, 1);
    assert_true(sounds(0, SPO2_LOW));
}

static void a_dismissed_alarm_that_becomes_high_ends_standby(void **state)
{
    (void)state;
    sim_set_low_spo2(world, 0, 100, NURSE);
    sim_run(world, 35);
    assert_true(is_active(0, SPO2_LOW));
    sim_set_standby(world, 0, true, NURSE);
    sim_run(world, 10);
    assert_true(bed_at(0)->chart->standby);
    become(SIM_DESATURATED, 1);
    assert_true(sounds(0, SPO2_LOW));
}

static void a_hospitals_discharge_dismisses_no_unanswered_alarm(void **state)
{
    (void)state;
    sim_set_low_spo2(world, 0, 100, NURSE);
    sim_run(world, 35);
    sim_discharge(world, 0, NULL);
    sim_run(world, 35);
    assert_true(sounds(0, SPO2_LOW));
}

static void an_arrest_after_a_discharge_alarms_for_an_unnamed_patient(void **state)
{
    (void)state;
    sim_discharge(world, 0, NURSE);
    become(SIM_FIBRILLATION, 1);
    assert_true(sounds(0, PW_ALARM_VENTRICULAR_FIBRILLATION));
    assert_int_not_equal(bed_at(0)->admission_id, 0);
    assert_string_equal(bed_at(0)->chart->record_number, "");
}

static void a_confirmed_death_stays_quiet_through_a_restart(void **state)
{
    (void)state;
    become(SIM_ASYSTOLE, 2);
    sim_set_standby(world, 0, true, NURSE);
    restart_server(0);
    sim_run(world, 200);
    assert_true(bed_at(0)->death_confirmed);
    assert_false(is_listed(0, PW_ALARM_ASYSTOLE));
    become(SIM_WELL, 7);
    assert_false(bed_at(0)->chart->standby);
}

static void a_standby_dismisses_no_arrest_that_was_not_yet_listed(void **state)
{
    (void)state;
    become(SIM_ASYSTOLE, 2);
    sim_set_standby(world, 0, true, NURSE);
    sim_run(world, 1);
    sim_set_standby(world, 0, false, NURSE);
    sim_set_standby(world, 0, true, NURSE);
    sim_run(world, 1);
    assert_true(sounds(0, PW_ALARM_ASYSTOLE));
}

static void a_hospitals_discharge_confirms_no_death(void **state)
{
    (void)state;
    become(SIM_ASYSTOLE, 2);
    sim_discharge(world, 0, NULL);
    assert_true(sounds(0, PW_ALARM_ASYSTOLE));
}

static void sensors_that_are_off_for_half_a_minute_are_on_nobody(void **state)
{
    (void)state;
    world->gateways[0].person = 0;
    sim_run(world, 29);
    assert_true(bed_at(0)->monitored);
    sim_run(world, 4);
    assert_false(bed_at(0)->monitored);
}

static void a_silent_gateway_is_no_sign_that_the_patient_has_left(void **state)
{
    (void)state;
    world->gateways[0].unplugged = true;
    sim_run(world, 60);
    assert_true(bed_at(0)->monitored);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCENE_TEST(a_pulse_that_never_left_is_given_two_minutes_to),
        SCENE_TEST(a_pulse_that_returns_is_noticed_quickly),
        SCENE_TEST(a_desaturation_in_standby_alarms),
        SCENE_TEST(a_dismissed_alarm_that_becomes_high_ends_standby),
        SCENE_TEST(a_hospitals_discharge_dismisses_no_unanswered_alarm),
        SCENE_TEST(an_arrest_after_a_discharge_alarms_for_an_unnamed_patient),
        SCENE_TEST(a_confirmed_death_stays_quiet_through_a_restart),
        SCENE_TEST(a_standby_dismisses_no_arrest_that_was_not_yet_listed),
        SCENE_TEST(a_hospitals_discharge_confirms_no_death),
        SCENE_TEST(sensors_that_are_off_for_half_a_minute_are_on_nobody),
        SCENE_TEST(a_silent_gateway_is_no_sign_that_the_patient_has_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
