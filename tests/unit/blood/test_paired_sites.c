#include "tests/unit/unit.h"

#include <string.h>

#include "tests/accuracy/simulated/performance.h"

static pw_bench *settled(uint64_t seed, const pw_physiology *physiology)
{
    pw_bench *bench = pw_bench_create(
        &(pw_simulator_options){seed, PW_SENSORS_PAIRED, .physiology = physiology}, false);
    while (pw_bench_run(bench, 12)) {
    }
    return bench;
}

static void provoke(pw_bench *bench, pw_event event, double for_s)
{
    pw_event_happen(event, &bench->simulator);
    double until_s = bench->time_s + for_s;
    while (pw_bench_run(bench, until_s)) {
    }
}

static void a_narrowed_artery_makes_the_pulse_late_and_small_and_raises_no_alarm(void **state)
{
    (void)state;
    pw_bench *bench = settled(1, NULL);
    float delay_ms = pw_bench_shown(bench, PW_METRIC_SITE_DELAY);
    float amplitude = pw_bench_shown(bench, PW_METRIC_SITE_AMPLITUDE);
    assert_string_equal(pw_findings_find_wave(&bench->findings, "pleth_2")->info->label,
                        "2nd site: left foot");
    provoke(bench, PW_EVENT_NARROWED_ARTERY, 25);
    assert_near(pw_bench_shown(bench, PW_METRIC_SITE_DELAY) - delay_ms, 90, 25);
    assert_near(pw_bench_shown(bench, PW_METRIC_SITE_AMPLITUDE) / amplitude, 0.36, 0.06);
    assert_false(bench->findings.conditions[PW_ALARM_SECOND_SITE] == PW_TRUE);
    pw_bench_destroy(bench);
}

static void a_lost_second_probe_alarms_by_itself_and_leaves_the_vital_signs(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 6; seed++) {
        pw_bench *bench = settled(seed, NULL);
        provoke(bench, PW_EVENT_TOE_PROBE_OFF, 10);
        assert_true(isnan(pw_bench_shown(bench, PW_METRIC_SITE_DELAY)));
        assert_true(isnan(pw_bench_shown(bench, PW_METRIC_SITE_AMPLITUDE)));
        assert_true(isnan(pw_bench_shown(bench, PW_METRIC_SITE_SPO2_DIFFERENCE)));
        pw_outcome outcome = pw_bench_perform(bench, "stroke_volume", (float[]){60, 30, 45}, 3);
        assert_non_null(strstr(outcome.failure.message, "both sites"));
        assert_true(bench->findings.conditions[PW_ALARM_SECOND_SITE] == PW_TRUE);
        assert_false(bench->findings.conditions[PW_ALARM_PROBE_OFF] == PW_TRUE);
        assert_true(pw_bench_shown(bench, PW_METRIC_SPO2) > 94);
        provoke(bench, PW_EVENT_RECOVER, 15);
        assert_false(bench->findings.conditions[PW_ALARM_SECOND_SITE] == PW_TRUE);
        pw_bench_destroy(bench);
    }
}

static void a_fast_heart_never_pairs_a_beat_with_the_wrong_one(void **state)
{
    (void)state;
    pw_bench *bench = settled(2, NULL);
    provoke(bench, PW_EVENT_TACHYCARDIA, 25);
    assert_near(pw_bench_shown(bench, PW_METRIC_SITE_DELAY), 1000 * bench->simulator.paired.delay_s,
                5);
    pw_physiology fast = bench->simulator.patient.usual;
    pw_bench_destroy(bench);

    /* With no slower past to go by, either beat will do, and so neither is taken. */
    fast.pulse_per_min = 190;
    bench = settled(2, &fast);
    assert_true(bench->findings.readings[PW_METRIC_SITE_AMPLITUDE].shown);
    assert_true(isnan(pw_bench_shown(bench, PW_METRIC_SITE_DELAY)));
    pw_bench_destroy(bench);
}

static void a_plain_probe_gives_the_ejection_fraction_but_no_output(void **state)
{
    (void)state;
    pw_bench *bench = pw_bench_create(&(pw_simulator_options){.seed = 3}, false);
    bench->simulator.patient.aim.arterial_so2_pct = 94;
    while (pw_bench_run(bench, 30)) {
    }
    pw_outcome outcome = pw_bench_perform(bench, "oxygen_breath", NULL, 0);
    pw_measurement ejection = pw_outcome_find(&outcome, "ejection_fraction");
    assert_near(ejection.value, 100 * bench->simulator.circulation.ejection_fraction,
                ejection.margin);
    assert_true(isnan(pw_outcome_find(&outcome, "cardiac_index").value));
    pw_bench_destroy(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_narrowed_artery_makes_the_pulse_late_and_small_and_raises_no_alarm),
        cmocka_unit_test(a_lost_second_probe_alarms_by_itself_and_leaves_the_vital_signs),
        cmocka_unit_test(a_fast_heart_never_pairs_a_beat_with_the_wrong_one),
        cmocka_unit_test(a_plain_probe_gives_the_ejection_fraction_but_no_output),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
