/* What the server's pipeline makes of a cuffed bed. */
#include "tests/unit/unit.h"

#include "tests/accuracy/simulated/bench.h"

static void run(pw_bench *bench, double seconds)
{
    double until_s = bench->time_s + seconds;
    while (pw_bench_run(bench, until_s)) {
    }
}

static int measure(void **state)
{
    pw_bench *bench =
        pw_bench_create(&(pw_simulator_options){.seed = 6, .sensors = PW_SENSORS_CUFF}, false);
    while (pw_bench_run(bench, 30)) {
        for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
            assert_false(bench->findings.conditions[kind] == PW_TRUE);
        }
    }
    *state = bench;
    return 0;
}

static int destroy(void **state)
{
    pw_bench_destroy(*state);
    return 0;
}

static void assert_withheld(const pw_bench *bench, pw_metric metric, pw_reason reason)
{
    assert_false(bench->findings.readings[metric].shown);
    assert_int_equal(bench->findings.readings[metric].reason, reason);
}

static void a_raised_hand_does_not_lower_the_reading(void **state)
{
    pw_bench *bench = *state;
    bench->simulator.patient.aim.hand_height_cm = 35;
    run(bench, 15);
    assert_near(pw_bench_shown(bench, PW_METRIC_BP_MEAN),
                bench->simulator.patient.now.mean_pressure_mmhg, 3);
}

static void an_arm_cuff_reading_is_matched_to_its_own_time(void **state)
{
    pw_bench *bench = *state;
    float systolic = pw_bench_shown(bench, PW_METRIC_BP_SYS);
    float diastolic = pw_bench_shown(bench, PW_METRIC_BP_DIA);
    run(bench, 10);
    bench->simulator.patient.aim.mean_pressure_mmhg += 30;
    run(bench, 40);
    bench->settings.arm_cuff = (pw_arm_cuff_reading){30, systolic + 12, diastolic + 12};
    run(bench, 1);
    float corrected_systolic = pw_bench_shown(bench, PW_METRIC_BP_SYS);
    float corrected_diastolic = pw_bench_shown(bench, PW_METRIC_BP_DIA);

    bench->settings.arm_cuff = (pw_arm_cuff_reading){0};
    run(bench, 0.25);
    assert_near(corrected_systolic, pw_bench_shown(bench, PW_METRIC_BP_SYS) + 12, 3);
    assert_near(corrected_diastolic, pw_bench_shown(bench, PW_METRIC_BP_DIA) + 12, 3);
    assert_near(pw_bench_shown(bench, PW_METRIC_BP_MEAN),
                bench->simulator.patient.now.mean_pressure_mmhg, 4);
}

static void a_failed_cuff_alarms_and_goes_on_as_a_probe(void **state)
{
    pw_bench *bench = *state;
    pw_event_happen(PW_EVENT_CUFF_LEAK, &bench->simulator);
    run(bench, 2);
    assert_true(bench->findings.conditions[PW_ALARM_CUFF_FAULT] == PW_TRUE);
    assert_withheld(bench, PW_METRIC_BP_SYS, PW_REASON_CUFF_VENTED);
    run(bench, 12);
    assert_near(pw_bench_shown(bench, PW_METRIC_SPO2),
                bench->simulator.patient.now.arterial_so2_pct, 1.5);
}

static void an_empty_cuff_is_probe_off_and_not_cyanosis(void **state)
{
    pw_bench *bench = *state;
    pw_sim_probe_lose(&bench->simulator.probe, PW_LOSS_SWAY);
    run(bench, 4);
    while (pw_bench_run(bench, 60)) {
        assert_true(bench->findings.conditions[PW_ALARM_PROBE_OFF] == PW_TRUE);
        assert_false(bench->findings.conditions[PW_ALARM_CYANOSIS] == PW_TRUE);
        assert_withheld(bench, PW_METRIC_SPO2, PW_REASON_PROBE_OFF);
    }
}

static void movement_on_plain_infrared_withholds_the_pressure(void **state)
{
    pw_bench *bench = *state;
    bench->plain_infrared = true;
    run(bench, 31);
    assert_true(bench->findings.readings[PW_METRIC_BP_SYS].shown);
    pw_event_happen(PW_EVENT_MOTION, &bench->simulator);
    run(bench, 2);
    while (pw_bench_run(bench, 80)) {
        assert_false(bench->findings.readings[PW_METRIC_BP_SYS].shown);
    }
}

static void a_finger_that_the_gateway_gave_up_is_cyanosis_too(void **state)
{
    pw_bench *bench = *state;
    pw_cuff_stop(&bench->core.cuff, PW_CUFF_CAUSE_NO_PULSE);
    run(bench, 1);
    assert_true(bench->findings.conditions[PW_ALARM_CYANOSIS] == PW_TRUE);
    run(bench, 11);
    assert_false(bench->findings.conditions[PW_ALARM_CYANOSIS] == PW_TRUE);
}

static void checks_of_the_set_point_interrupt_the_wave_but_not_the_numbers(void **state)
{
    pw_bench *bench = *state;
    unsigned checked_frames = 0;
    while (pw_bench_run(bench, 90)) {
        assert_near(pw_bench_shown(bench, PW_METRIC_BP_MEAN),
                    bench->simulator.patient.now.mean_pressure_mmhg, 6);
        checked_frames = bench->findings.cuff.checking ? checked_frames + 1 : checked_frames;
        if (bench->core.cuff.is_open && bench->core.cuff.check.ticks > PW_CUFF_LOOP_HZ / 2) {
            assert_true(isnan(pw_findings_find_wave(&bench->findings, "pressure")->points[0]));
        }
    }
    assert_in_range(checked_frames, 10, 60);
}

static void a_finger_that_the_gateway_found_blue_alarms(void **state)
{
    pw_bench *bench = *state;
    pw_cuff_stop(&bench->core.cuff, PW_CUFF_CAUSE_CYANOSIS);
    run(bench, 1);
    assert_true(bench->findings.conditions[PW_ALARM_CYANOSIS] == PW_TRUE);
    assert_false(bench->findings.conditions[PW_ALARM_CUFF_FAULT] == PW_TRUE);

    /* A server that starts after the release must not stay silent either. */
    pw_pipeline_restart(bench->pipeline);
    run(bench, 1);
    assert_true(bench->findings.conditions[PW_ALARM_CUFF_FAULT] == PW_TRUE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_raised_hand_does_not_lower_the_reading, measure, destroy),
        cmocka_unit_test_setup_teardown(an_arm_cuff_reading_is_matched_to_its_own_time, measure,
                                        destroy),
        cmocka_unit_test_setup_teardown(a_failed_cuff_alarms_and_goes_on_as_a_probe, measure,
                                        destroy),
        cmocka_unit_test_setup_teardown(an_empty_cuff_is_probe_off_and_not_cyanosis, measure,
                                        destroy),
        cmocka_unit_test_setup_teardown(movement_on_plain_infrared_withholds_the_pressure, measure,
                                        destroy),
        cmocka_unit_test_setup_teardown(a_finger_that_the_gateway_gave_up_is_cyanosis_too, measure,
                                        destroy),
        cmocka_unit_test_setup_teardown(
            checks_of_the_set_point_interrupt_the_wave_but_not_the_numbers, measure, destroy),
        cmocka_unit_test_setup_teardown(a_finger_that_the_gateway_found_blue_alarms, measure,
                                        destroy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
