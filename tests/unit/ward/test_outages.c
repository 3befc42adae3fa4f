/* Alarms through lost links, restarts, takeovers and moves. */
#include "server/ward/monitor.h"
#include "tests/unit/ward/scene.h"

static void latch_asystole(void)
{
    become(SIM_ASYSTOLE, 2);
    become(SIM_WELL, 2);
}

static void a_lost_pulse_is_held_until_a_pulse_is_found(void **state)
{
    (void)state;
    become(SIM_PULSELESS, 2);
    world->gateways[0].unplugged = true;
    sim_run(world, 10);
    world->gateways[0].unplugged = false;
    sim_run(world, 10);
    assert_true(is_active(0, PW_ALARM_PULSE_LOST));
    restart_server(0);
    sim_run(world, 10);
    assert_true(is_active(0, PW_ALARM_PULSE_LOST));
    become(SIM_WELL, 1);
    assert_false(is_listed(0, PW_ALARM_PULSE_LOST));
}

static void a_portable_device_brings_the_same_persons_medium_alarm(void **state)
{
    (void)state;
    world->gateways[SIM_PORTABLE].person = 1;
    sim_run(world, 10);
    sim_set_low_spo2(world, SIM_PORTABLE, 100, NURSE);
    sim_run(world, 35);
    assert_true(is_active(SIM_PORTABLE, SPO2_LOW));
    sim_attach(world, 0, PW_IDENTITY_SAME_PERSON, NURSE);
    assert_true(is_active(0, SPO2_LOW));
}

static void an_acknowledged_arrest_sounds_again_after_a_restart_an_hour_back(void **state)
{
    (void)state;
    become(SIM_FIBRILLATION, 2);
    sim_acknowledge(world, 0, PW_ALARM_VENTRICULAR_FIBRILLATION, NURSE);
    sim_server_stop(&world->servers[0], true);
    sim_step_clock(world, -3600);
    sim_server_start(&world->servers[0]);
    assert_false(sounds(0, PW_ALARM_VENTRICULAR_FIBRILLATION));
    sim_run(world, 121);
    assert_true(sounds(0, PW_ALARM_VENTRICULAR_FIBRILLATION));
}

static void a_gateway_that_returns_with_fewer_sensors_alarms(void **state)
{
    (void)state;
    sim_gateway_boot(world, 0, SIM_PROBE);
    sim_run(world, 1);
    assert_true(sounds(0, PW_ALARM_SENSOR_MISSING));
}

static void a_latched_alarm_follows_a_transfer_and_a_takeover(void **state)
{
    (void)state;
    latch_asystole();
    sim_transfer(world, 0, 1, PW_IDENTITY_UNSTATED, NURSE);
    sim_server_stop(&world->servers[0], true);
    sim_run(world, TAKEOVER_S);
    assert_int_equal(world->station, 1);
    assert_true(sounds(1, PW_ALARM_ASYSTOLE));
}

static void an_unanswered_alarm_is_not_silenced_by_an_answered_one_that_it_joins(void **state)
{
    (void)state;
    world->gateways[1].person = 2;
    world->health[2] = SIM_ASYSTOLE;
    become(SIM_ASYSTOLE, 2);
    sim_acknowledge(world, 0, PW_ALARM_ASYSTOLE, NURSE);
    sim_transfer(world, 0, 1, PW_IDENTITY_SAME_PERSON, NURSE);
    assert_true(sounds(1, PW_ALARM_ASYSTOLE));
}

/* Server 0 sees an asystole that it cannot save, and staff go on at server 1 without it. */
static void hide_asystole_from_staff(void)
{
    world->servers[0].cut_off = true;
    latch_asystole();
    sim_server_stop(&world->servers[0], true);
    sim_run(world, TAKEOVER_S);
    assert_false(is_listed(0, PW_ALARM_ASYSTOLE));
}

static void an_alarm_that_arrives_late_ends_a_standby(void **state)
{
    (void)state;
    hide_asystole_from_staff();
    sim_set_standby(world, 0, true, NURSE);
    world->servers[0].cut_off = false;
    sim_server_start(&world->servers[0]);
    sim_run(world, SIM_CATCH_UP_STEPS);
    assert_true(sounds(0, PW_ALARM_ASYSTOLE));
    assert_false(bed_at(0)->chart->standby);
}

static void a_server_that_stands_in_keeps_its_patients_and_alarms_through_a_restart(void **state)
{
    (void)state;
    world->database_down = true;
    sim_server_stop(&world->servers[0], true);
    sim_run(world, TAKEOVER_S + SIM_WARM_UP_MS / SIM_STEP_MS);
    sim_admit(world, 1, 2, PW_IDENTITY_SAME_PERSON, NURSE);
    latch_asystole();
    restart_server(1);
    sim_run(world, TAKEOVER_S);
    assert_string_equal(bed_at(1)->chart->record_number, "2");
    assert_true(sounds(0, PW_ALARM_ASYSTOLE));
}

static void a_limit_alarm_keeps_its_source_through_a_takeover(void **state)
{
    (void)state;
    become(SIM_DESATURATED, 20);
    world->gateways[0].unplugged = true;
    sim_server_stop(&world->servers[0], true);
    sim_run(world, TAKEOVER_S);
    assert_true(is_listed(0, SPO2_LOW));
    pw_bed_alarm alarm;
    assert_true(pw_ward_find_alarm(world->servers[1].ward,
                                   sim_screen_find(sim_station(world), 0, SPO2_LOW)->id, &alarm));
    assert_int_equal(alarm.source, PW_SOURCE_PROBE);
}

static void an_empty_bed_with_a_simulated_device_is_simulated(void **state)
{
    (void)state;
    sim_discharge(world, 1, NURSE);
    assert_false(bed_at(1)->simulated);
    pw_monitor_take_descriptor(world->servers[0].feeds[1].device,
                               &(pw_descriptor){.boot_id = 1, .simulated = true});
    assert_int_equal(bed_at(1)->admission_id, 0);
    assert_true(bed_at(1)->simulated);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCENE_TEST(a_lost_pulse_is_held_until_a_pulse_is_found),
        SCENE_TEST(a_portable_device_brings_the_same_persons_medium_alarm),
        SCENE_TEST(an_acknowledged_arrest_sounds_again_after_a_restart_an_hour_back),
        SCENE_TEST(a_gateway_that_returns_with_fewer_sensors_alarms),
        SCENE_TEST(a_latched_alarm_follows_a_transfer_and_a_takeover),
        SCENE_TEST(an_unanswered_alarm_is_not_silenced_by_an_answered_one_that_it_joins),
        SCENE_TEST(an_alarm_that_arrives_late_ends_a_standby),
        SCENE_TEST(a_server_that_stands_in_keeps_its_patients_and_alarms_through_a_restart),
        SCENE_TEST(a_limit_alarm_keeps_its_source_through_a_takeover),
        SCENE_TEST(an_empty_bed_with_a_simulated_device_is_simulated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
