/* A simulated pneumatic bed, from its gateway core to each manoeuvre's outcome. */
#include "tests/unit/unit.h"

#include <string.h>

#include "tests/accuracy/simulated/performance.h"

static void run(pw_bench *bench, double seconds)
{
    double until_s = bench->time_s + seconds;
    while (pw_bench_run(bench, until_s)) {
    }
}

static int begin(void **state)
{
    *state =
        pw_bench_create(&(pw_simulator_options){.seed = 8, .sensors = PW_SENSORS_PNEUMATIC}, false);
    run(*state, 15);
    return 0;
}

static int destroy(void **state)
{
    pw_bench_destroy(*state);
    return 0;
}

static void assert_failed(const pw_outcome *outcome, const char *words)
{
    assert_true(outcome->failed);
    assert_int_equal(outcome->measurement_count, 0);
    if (!strstr(outcome->failure.message, words)) {
        fail_msg("%s", outcome->failure.message);
    }
}

static void the_index_waits_for_a_calibration(void **state)
{
    pw_bench *bench = *state;
    const pw_chamber_set *truth = &bench->simulator.chamber;
    assert_near(pw_bench_shown(bench, PW_METRIC_PULSE_VOLUME) / truth->pulse_ml, 1000, 100);
    assert_int_equal(bench->findings.readings[PW_METRIC_PULSE_VOLUME_INDEX].reason,
                     PW_REASON_UNCALIBRATED);

    pw_outcome outcome = pw_bench_perform(bench, "chamber_calibration", (const float[]){27}, 1);
    assert_near(pw_outcome_find(&outcome, "gas_stiffening").value, 1.39, 0.03);
    assert_near(pw_outcome_find(&outcome, "standard_gas_volume").value,
                (25 - truth->tissue_ml) * truth->room_mmhg / 760 * 0.91, 0.2);
    run(bench, 1);
    assert_near(pw_bench_shown(bench, PW_METRIC_PULSE_VOLUME_INDEX) * truth->tissue_ml /
                    truth->pulse_ml,
                1000, 100);

    /* A sealed chamber's pressure means nothing to a server that has lost the calibration. */
    bench->settings.calibrations = (pw_calibrations){0};
    run(bench, 1);
    assert_int_equal(bench->findings.readings[PW_METRIC_PULSE_VOLUME].reason,
                     PW_REASON_UNCALIBRATED);
    outcome = pw_bench_perform(bench, "constant_pressure", NULL, 0);
    assert_near(pw_outcome_find(&outcome, "pulse_volume").value / truth->pulse_ml, 1000, 100);
}

static void a_finger_that_never_came_out_is_noticed(void **state)
{
    pw_bench *bench = *state;
    pw_manoeuvre_run *calibration = pw_bench_begin(bench, "chamber_calibration", NULL, 0);
    while (pw_bench_continue(bench, calibration)) {
        bench->simulator.chamber.content = PW_CONTENT_FINGER;
    }
    assert_failed(&calibration->outcome, "empty first");
    assert_near(bench->settings.calibrations.chamber.time_s, 0, 0);
    pw_manoeuvre_run_destroy(calibration);
}

static void a_cancelled_calibration_goes_back_to_the_pulse(void **state)
{
    pw_bench *bench = *state;
    pw_manoeuvre_run *calibration = pw_bench_begin(bench, "chamber_calibration", NULL, 0);
    while (pw_bench_continue(bench, calibration)) {
        assert_true(bench->findings.readings[PW_METRIC_SPO2].shown);
        if (bench->time_s > 30) {
            pw_manoeuvre_run_abandon(calibration, "Cancelled.");
        }
    }
    pw_manoeuvre_run_destroy(calibration);
    run(bench, 12);
    assert_true(bench->findings.readings[PW_METRIC_PULSE_VOLUME].shown);
}

static void a_leak_gives_the_reason_and_no_number(void **state)
{
    pw_bench *bench = *state;
    bench->simulator.chamber.leak_per_s = 0.02f;
    pw_outcome outcome = pw_bench_perform(bench, "chamber_calibration", NULL, 0);
    assert_failed(&outcome, "leaks");
    bench->simulator.chamber.leak_per_s = 2;
    run(bench, 10);
    assert_int_equal(bench->findings.readings[PW_METRIC_PULSE_VOLUME].reason, PW_REASON_AIR_LEAK);
    for (int second = 0; second < 30; second++) {
        run(bench, 1);
        assert_true(bench->findings.conditions[PW_ALARM_AIR_LEAK] == PW_TRUE);
    }
    bench->simulator.chamber.leak_per_s = 0;
    run(bench, 35);
    assert_false(bench->findings.conditions[PW_ALARM_AIR_LEAK] == PW_TRUE);
}

static void the_pneumatic_phantom_confirms_or_fails_the_probe(void **state)
{
    pw_bench *bench = *state;
    pw_outcome outcome = pw_bench_perform(bench, "pneumatic_phantom", (const float[]){8, 50}, 2);
    assert_near(pw_outcome_find(&outcome, "volume_error").value, 0, 1);
    assert_near(pw_outcome_find(&outcome, "pulse_error").value, 0, 3);
    assert_near(bench->settings.calibrations.chamber.time_s, 0, 0);

    bench->simulator.chamber.hardware.vessel_ml *= 1.1f;
    bench->simulator.chamber.hardware.method = PW_CHAMBER_EXPANDED;
    outcome = pw_bench_perform(bench, "pneumatic_phantom", (const float[]){8, 50}, 2);
    assert_true(outcome.failed);
}

static void the_optical_phantom_undoes_stray_light(void **state)
{
    pw_bench *bench = *state;
    bench->simulator.probe.stray_share = 0.2f;
    for (int again = 0; again < 2; again++) {
        pw_outcome outcome = pw_bench_perform(bench, "optical_phantom", (const float[]){2}, 1);
        assert_near(pw_outcome_find(&outcome, "optical_gain").value, 1.27, 0.04);
    }
    run(bench, 5);
    assert_near(pw_bench_shown(bench, PW_METRIC_PERFUSION_INDEX) /
                    bench->simulator.patient.now.perfusion_pct,
                1, 0.07);

    pw_manoeuvre_run *left_on =
        pw_bench_begin(bench, "optical_phantom", &bench->simulator.patient.now.perfusion_pct, 1);
    while (pw_bench_continue(bench, left_on)) {
        bench->simulator.probe.on_phantom = false;
    }
    assert_failed(&left_on->outcome, "steady");
    pw_manoeuvre_run_destroy(left_on);
}

static void only_passing_constrictions_are_counted(void **state)
{
    pw_bench *bench = *state;
    run(bench, 30);
    for (int episode = 1; episode <= 2; episode++) {
        pw_event_happen(PW_EVENT_VASOCONSTRICTION, &bench->simulator);
        run(bench, 40);
        assert_near(pw_bench_shown(bench, PW_METRIC_VASOCONSTRICTIONS), episode, 0);
    }
    bench->simulator.patient.aim.perfusion_pct /= 2;
    run(bench, 90);
    pw_event_happen(PW_EVENT_RECOVER, &bench->simulator);
    run(bench, 30);
    assert_near(pw_bench_shown(bench, PW_METRIC_VASOCONSTRICTIONS), 2, 0);
}

static void an_arm_that_was_not_occluded_gives_no_index(void **state)
{
    pw_bench *bench = *state;
    pw_manoeuvre_run *test = pw_bench_begin(bench, "reactive_hyperaemia", NULL, 0);
    while (pw_bench_continue(bench, test)) {
        bench->simulator.chamber.occluded = false;
    }
    assert_failed(&test->outcome, "past the arm cuff");
    pw_manoeuvre_run_destroy(test);
}

#define on_a_bed(test) cmocka_unit_test_setup_teardown(test, begin, destroy)

int main(void)
{
    const struct CMUnitTest tests[] = {
        on_a_bed(the_index_waits_for_a_calibration),
        on_a_bed(a_finger_that_never_came_out_is_noticed),
        on_a_bed(a_cancelled_calibration_goes_back_to_the_pulse),
        on_a_bed(a_leak_gives_the_reason_and_no_number),
        on_a_bed(the_pneumatic_phantom_confirms_or_fails_the_probe),
        on_a_bed(the_optical_phantom_undoes_stray_light),
        on_a_bed(only_passing_constrictions_are_counted),
        on_a_bed(an_arm_that_was_not_occluded_gives_no_index),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
