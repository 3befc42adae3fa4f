/* What a pipeline keeps of the finger, the breaths and the line through a hole or a restart. */
#include "support/macros.h"
#include "tests/unit/pipeline/rig.h"
#include "tests/unit/unit.h"

enum {
    SEEDS = 12 /* the odd ones lose the server as well as the link */
};

static void interrupt(pipeline_rig *rig, uint64_t seed, double seconds)
{
    rig_drop_link(rig, seconds);
    if (seed % 2 == 1) {
        rig_restart_server(rig, rig->findings.sensor_memory);
    }
}

static void no_pulse_is_still_no_pulse_afterwards(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        pipeline_rig *rig = rig_begin(seed, RIG_PROBE);
        rig_run(rig, 20);
        pw_event_happen(PW_EVENT_PULSE_LOST, &rig->simulator);
        rig_run(rig, 20);
        assert_is(rig, PULSE_LOST, PW_TRUE);
        interrupt(rig, seed, 10);
        rig_run(rig, 60);
        assert_never(rig, PULSE_LOST, PW_FALSE);
        assert_never(rig, PROBE_OFF, PW_TRUE);
        assert_is(rig, PULSE_LOST, PW_TRUE);

        pw_event_happen(PW_EVENT_RECOVER, &rig->simulator);
        rig_run(rig, 20);
        assert_is(rig, PULSE_LOST, PW_FALSE);
    }
}

static void an_arrest_that_begins_meanwhile_is_found(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        pipeline_rig *rig = rig_begin(seed, RIG_PROBE);
        rig_run(rig, 20);
        pw_event_happen(PW_EVENT_PULSE_LOST, &rig->simulator);
        interrupt(rig, seed, seed <= SEEDS / 2 ? 10 : 60);
        rig_run(rig, 11);
        assert_never(rig, PROBE_OFF, PW_TRUE);
        assert_is(rig, PULSE_LOST, PW_TRUE);
    }
}

static void a_probe_that_comes_off_meanwhile_is_no_arrest(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 2 * (uint64_t)SEEDS; seed++) {
        pipeline_rig *rig = rig_begin(seed, RIG_PROBE);
        rig_run(rig, 20);
        pw_event_happen(PW_EVENT_PROBE_OFF, &rig->simulator);
        for (int twice = 0; twice < 2; twice++) {
            interrupt(rig, seed, 10);
            rig_run(rig, 20);
            assert_never(rig, PULSE_LOST, PW_TRUE);
            assert_never(rig, PROBE_OFF, PW_FALSE);
            assert_is(rig, PROBE_OFF, PW_TRUE);
        }
    }
}

static void apnoea_and_a_collapse_are_found_afterwards(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 2; seed++) {
        pipeline_rig *rig = rig_begin(seed, 1 << RIG_RESP | 1 << RIG_LINE);
        rig_run(rig, 30);
        rig->breath_depth = 0;
        rig_force(rig, RIG_LINE, 15, 0.2f);
        interrupt(rig, seed, 10);
        rig_run(rig, 22);
        assert_never(rig, APNOEA, PW_FALSE);
        assert_never(rig, BREATHING_LOST, PW_TRUE);
        assert_is(rig, APNOEA, PW_TRUE);
        assert_is(rig, ARTERIAL_PULSE_LOST, PW_TRUE);
    }
}

static void a_wrong_memory_gives_no_wrong_number_and_hides_nothing(void **state)
{
    (void)state;
    const float wrong[] = {NAN, -1, INFINITY, 1e-30f, 0.001f, 50, 20000, 1e30f};
    for (size_t i = 0; i < PW_COUNT_OF(wrong); i++) {
        pw_sensor_memory memory;
        for (size_t slot = 0; slot < PW_SENSOR_MEMORY_VALUES; slot++) {
            memory.values[slot] = wrong[i];
        }
        pipeline_rig *rig = rig_begin(i, RIG_ALL);
        rig_restart_server(rig, memory);
        rig_run(rig, 30);
        const pw_reading *readings = rig->findings.readings;
        assert_near(readings[PW_METRIC_SPO2].value, rig->simulator.patient.now.arterial_so2_pct, 2);
        if (readings[PW_METRIC_IMPEDANCE_RESP_RATE].shown) {
            assert_near(readings[PW_METRIC_IMPEDANCE_RESP_RATE].value, 15, 2);
        } else {
            assert_is(rig, APNOEA, PW_TRUE);
        }
        pw_event_happen(PW_EVENT_PULSE_LOST, &rig->simulator);
        rig_run(rig, 15);
        assert_is(rig, PULSE_LOST, PW_TRUE);
    }
}

static void the_memory_of_a_quiet_patient_seldom_changes(void **state)
{
    (void)state;
    pipeline_rig *rig = rig_begin(1, RIG_ALL);
    rig_run(rig, 30);
    assert_true(rig->memory_changes >= 5);
    rig_run(rig, 600);
    assert_in_range(rig->memory_changes, 0, 10);
}

static void a_change_of_patient_keeps_conditions_and_forgets_calibrations(void **state)
{
    (void)state;
    pipeline_rig *rig = rig_begin(1, RIG_ALL & ~(1U << RIG_LINE));
    rig->settings.arm_cuff = (pw_arm_cuff_reading){30, 120, 80};
    rig_run(rig, 40);
    rig->breath_depth = 0;
    rig_run(rig, 25);
    const pw_reading *pressure = &rig->findings.readings[PW_METRIC_ESTIMATED_BP_SYS];
    assert_true(pressure->shown);
    assert_int_equal(pressure->source, PW_SOURCE_ESTIMATE);

    pw_pipeline_change_patient(rig->pipeline);
    rig->settings = (pw_pipeline_settings){0};
    rig_run(rig, 0.25);
    assert_is(rig, APNOEA, PW_TRUE);
    assert_is(rig, ASYSTOLE, PW_FALSE);
    assert_int_equal(pressure->reason, PW_REASON_UNCALIBRATED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_pulse_is_still_no_pulse_afterwards),
        cmocka_unit_test(an_arrest_that_begins_meanwhile_is_found),
        cmocka_unit_test(a_probe_that_comes_off_meanwhile_is_no_arrest),
        cmocka_unit_test(apnoea_and_a_collapse_are_found_afterwards),
        cmocka_unit_test(a_wrong_memory_gives_no_wrong_number_and_hides_nothing),
        cmocka_unit_test(the_memory_of_a_quiet_patient_seldom_changes),
        cmocka_unit_test(a_change_of_patient_keeps_conditions_and_forgets_calibrations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
