/* The alarm for a finger cuff that is not seen to vent, and its endings. */
#include "server/ward/roster.h"
#include "tests/unit/ward/scene.h"

static void leave_cuff_inflated(void)
{
    sim_gateway *gateway = &world->gateways[0];
    gateway->has_cuff = gateway->cyanosis = true;
    gateway->cuff = PW_CUFF_MEASURING;
    sim_gateway_boot(world, 0, SIM_PROBE | SIM_ECG);
    sim_run(world, 5);
    assert_true(world->relief_count > 1);
    assert_true(sounds(0, PW_ALARM_CUFF_NOT_VENTED));
    /* The oracle knows nothing of cuffs. */
    world->listener = (sim_listener){0};
}

static void it_ends_when_the_cuff_is_seen_to_be_vented(void **state)
{
    (void)state;
    leave_cuff_inflated();
    world->gateways[0].cuff = PW_CUFF_VENTED;
    sim_run(world, 1);
    assert_false(is_listed(0, PW_ALARM_CUFF_NOT_VENTED));
}

static void it_outlasts_a_silent_gateway_a_discharge_and_a_restart(void **state)
{
    (void)state;
    leave_cuff_inflated();
    world->gateways[0].unplugged = true;
    sim_run(world, 10);
    sim_discharge(world, 0, NURSE);
    sim_run(world, 1);
    restart_server(0);
    sim_run(world, 10);
    assert_true(sounds(0, PW_ALARM_CUFF_NOT_VENTED));
}

static void it_ends_with_a_gateway_that_has_no_cuff(void **state)
{
    (void)state;
    leave_cuff_inflated();
    world->gateways[0].has_cuff = false;
    sim_gateway_boot(world, 0, SIM_PROBE);
    sim_run(world, 1);
    assert_false(is_listed(0, PW_ALARM_CUFF_NOT_VENTED));
}

static void it_ends_with_neither_gateway_nor_patient(void **state)
{
    (void)state;
    leave_cuff_inflated();
    json_t *roster = sim_database_roster(&world->database, 0, world->now_ms);
    json_object_set_new(json_array_get(roster, 1), "gateway", json_string(""));
    pw_roster_apply(world->servers[0].ward, roster, PW_ROSTER_CURRENT);
    json_decref(roster);
    sim_run(world, 1);
    assert_true(is_active(0, PW_ALARM_CUFF_NOT_VENTED));
    sim_discharge(world, 0, NURSE);
    sim_run(world, 1);
    assert_false(is_listed(0, PW_ALARM_CUFF_NOT_VENTED));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCENE_TEST(it_ends_when_the_cuff_is_seen_to_be_vented),
        SCENE_TEST(it_outlasts_a_silent_gateway_a_discharge_and_a_restart),
        SCENE_TEST(it_ends_with_a_gateway_that_has_no_cuff),
        SCENE_TEST(it_ends_with_neither_gateway_nor_patient),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
