/* When a cuffless pressure is shown, whose calibration it has, and why it withdraws. */
#include <string.h>

#include "algorithms/pipeline/stage.h"
#include "algorithms/vascular/cuffless.h"
#include "tests/accuracy/simulated/performance.h"
#include "tests/unit/unit.h"

static void run(pw_bench *bench, double duration_s)
{
    double until_s = bench->time_s + duration_s;
    while (pw_bench_run(bench, until_s)) {
    }
}

static void enter_reading(pw_bench *bench)
{
    bench->settings.arm_cuff = (pw_arm_cuff_reading){bench->time_s, 125, 75};
    run(bench, 1);
}

static pw_bench *settled_bed(pw_sensors sensors)
{
    pw_bench *bench =
        pw_bench_create(&(pw_simulator_options){.seed = 3, .sensors = sensors}, false);
    run(bench, 20);
    return bench;
}

static void assert_withheld(const pw_bench *bench, pw_reason reason)
{
    assert_false(bench->findings.readings[PW_METRIC_ESTIMATED_BP_MEAN].shown);
    assert_int_equal(bench->findings.readings[PW_METRIC_ESTIMATED_BP_MEAN].reason, reason);
    assert_null(bench->findings.pressure_estimated_from);
    assert_null(pw_findings_find_wave(&bench->findings, "estimated_pressure"));
}

static void assert_source(const pw_bench *bench, const char *name)
{
    assert_true(bench->findings.readings[PW_METRIC_ESTIMATED_BP_MEAN].shown);
    assert_true(pw_bench_shown(bench, PW_METRIC_ESTIMATED_BP_MARGIN) >= 15);
    assert_false(bench->findings.readings[PW_METRIC_BP_MEAN].shown);
    assert_non_null(bench->findings.pressure_estimated_from);
    assert_string_equal(bench->findings.pressure_estimated_from->name, name);
}

static void a_shrinking_pulse_withdraws_it_until_the_next_reading(void **state)
{
    (void)state;
    pw_bench *bench = settled_bed(PW_SENSORS_CUFFLESS);
    assert_withheld(bench, PW_REASON_UNCALIBRATED);
    enter_reading(bench);
    run(bench, 4);
    assert_source(bench, "arm_cuff");
    assert_non_null(pw_findings_find_wave(&bench->findings, "estimated_pressure"));

    bench->simulator.patient.aim.perfusion_pct /= 3;
    run(bench, 60);
    assert_withheld(bench, PW_REASON_VESSELS_CHANGED);
    assert_true(bench->findings.conditions[PW_ALARM_ESTIMATE_WITHDRAWN] == PW_TRUE);
    enter_reading(bench);
    assert_near(pw_bench_shown(bench, PW_METRIC_ESTIMATED_BP_SYS), 125, 5);
    assert_false(bench->findings.conditions[PW_ALARM_ESTIMATE_WITHDRAWN] == PW_TRUE);

    pw_event_happen(PW_EVENT_LEADS_OFF, &bench->simulator);
    run(bench, 8);
    assert_withheld(bench, PW_REASON_LEADS_OFF);
    pw_bench_destroy(bench);
}

static void an_arm_raise_calibrates_but_does_not_replace_a_cuff(void **state)
{
    (void)state;
    pw_bench *bench = settled_bed(PW_SENSORS_CUFFLESS);
    assert_false(pw_bench_perform(bench, "arm_raise", NULL, 0).failed);
    run(bench, 15);
    assert_source(bench, "arm_raise");
    assert_near(pw_bench_shown(bench, PW_METRIC_ESTIMATED_BP_MEAN),
                bench->settings.calibrations.arm_raise.mean_mmhg, 6);

    enter_reading(bench);
    bench->settings.calibrations.arm_raise.time_s = bench->time_s;
    run(bench, 1);
    assert_source(bench, "arm_cuff");
    bench->simulator.arm.pose = PW_POSE_LOWERED;
    run(bench, 2);
    assert_withheld(bench, PW_REASON_HAND_MOVED);
    pw_bench_destroy(bench);
}

static void it_carries_on_from_a_vented_finger_cuff(void **state)
{
    (void)state;
    pw_bench *bench = settled_bed(PW_SENSORS_CUFF_AND_ECG);
    run(bench, 15);
    float measured_mmhg = pw_bench_shown(bench, PW_METRIC_BP_MEAN);
    assert_null(bench->findings.pressure_estimated_from);
    pw_cuff_stop(&bench->core.cuff, PW_CUFF_CAUSE_STOPPED);
    run(bench, 25);
    assert_source(bench, "finger_cuff");
    assert_near(pw_bench_shown(bench, PW_METRIC_ESTIMATED_BP_MEAN), measured_mmhg, 6);
    pw_bench_destroy(bench);
}

static void a_finger_that_lost_its_supply_calibrates_nothing(void **state)
{
    (void)state;
    pw_bench *bench = settled_bed(PW_SENSORS_CUFF_AND_ECG);
    run(bench, 20);
    pw_event_happen(PW_EVENT_CUFF_ISCHEMIA, &bench->simulator);
    run(bench, 80);
    assert_int_equal(bench->findings.cuff.state, PW_CUFF_VENTED);
    assert_withheld(bench, PW_REASON_CUFF_VENTED);
    pw_bench_destroy(bench);
}

extern const pw_stage pw_cuffless_stage;

/* The stage alone, since two hours of a whole bed would take too long. */
static void a_calibration_lasts_two_hours(void **state)
{
    (void)state;
    pw_layout layout = {0};
    void *stage = test_calloc(1, pw_cuffless_stage.state_size);
    pw_cuffless_stage.init(stage, &layout);
    pw_pipeline_settings settings = {.arm_cuff = {10, 120, 80}};
    static pw_findings findings;
    for (uint64_t frame = 0; frame < 7300ULL * PW_FRAMES_PER_S; frame++) {
        memset(&findings, 0, offsetof(pw_findings, beats));
        findings.readings[PW_METRIC_PULSE_RATE] = pw_reading_shown(60);
        findings.readings[PW_METRIC_ARRIVAL_TIME] = pw_reading_shown(250);
        pw_findings_add_pulse(&findings, &(pw_pulse_beat){.height = 1});
        pw_cuffless_stage.step(stage, &(pw_slice){.sequence = frame}, &settings, &findings);
        if (frame == 7200ULL * PW_FRAMES_PER_S) {
            assert_near(findings.readings[PW_METRIC_BP_CALIBRATION_AGE].value, 120, 0.5);
        }
    }
    assert_int_equal(findings.readings[PW_METRIC_ESTIMATED_BP_SYS].reason,
                     PW_REASON_CALIBRATION_OLD);
    assert_true(findings.conditions[PW_ALARM_ESTIMATE_WITHDRAWN] == PW_TRUE);
    test_free(stage);
}

static void hold(pw_cuffless *cuffless, pw_pulse_signs signs)
{
    for (int second = 0; second < 90; second++) {
        pw_cuffless_push(cuffless, &signs);
    }
}

/* At 2 m/s ρ·c² is 31.65 mmHg, so 40 mmHg swells the vessel by 2.539 times its volume. */
static void detectors_follow_the_patents_formulas(void **state)
{
    (void)state;
    pw_cuffless cuffless;
    pw_cuffless_init(&cuffless, PW_TIMING_VELOCITY);
    hold(&cuffless, (pw_pulse_signs){2, 60, 1});
    assert_true(pw_cuffless_calibrate(&cuffless, &(pw_pressures){120, 80, 96}));
    assert_near(pw_cuffless_wave_mmhg(&cuffless, 0), 80, 0.01);
    assert_near(pw_cuffless_wave_mmhg(&cuffless, 0.5f), 120 - 31.65 * log(3.539 / 2.2695), 0.02);

    hold(&cuffless, (pw_pulse_signs){2.2f, 60, 0.8f});
    assert_near(cuffless.pressures.mean_mmhg, 96 * 1.21, 0.01);
    assert_near(cuffless.pressures.systolic_mmhg - cuffless.pressures.diastolic_mmhg,
                31.65 * 1.21 * log(1 + 0.8 * 2.539), 0.02);
}

static void a_racing_pulse_barely_raises_a_monitors_estimate(void **state)
{
    (void)state;
    pw_cuffless cuffless;
    pw_cuffless_init(&cuffless, PW_TIMING_ROUGH_ARRIVAL);
    hold(&cuffless, (pw_pulse_signs){0.5f, 60, 1});
    assert_true(pw_cuffless_calibrate(&cuffless, &(pw_pressures){100, 60, 76}));
    hold(&cuffless, (pw_pulse_signs){0.47f, 160, 1});
    assert_near(cuffless.pressures.systolic_mmhg, 106, 0.1);
}

/* After exercise the heart ejects some 50 ms sooner, with the pressure hardly changed. */
static void an_early_pulse_asks_for_a_reading_and_barely_moves_the_estimate(void **state)
{
    (void)state;
    pw_cuffless cuffless;
    pw_cuffless_init(&cuffless, PW_TIMING_ARRIVAL);
    hold(&cuffless, (pw_pulse_signs){0.25f, 60, 1});
    assert_true(pw_cuffless_calibrate(&cuffless, &(pw_pressures){130, 80, 100}));
    hold(&cuffless, (pw_pulse_signs){0.245f, 63, 1.2f});
    assert_false(cuffless.may_have_changed);
    hold(&cuffless, (pw_pulse_signs){0.2f, 63, 1});
    assert_true(cuffless.may_have_changed);
    assert_near(cuffless.believed.systolic_mmhg, 135, 5);
    assert_true(pw_cuffless_calibrate(&cuffless, &(pw_pressures){132, 80, 100}));
    assert_false(cuffless.may_have_changed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shrinking_pulse_withdraws_it_until_the_next_reading),
        cmocka_unit_test(an_arm_raise_calibrates_but_does_not_replace_a_cuff),
        cmocka_unit_test(it_carries_on_from_a_vented_finger_cuff),
        cmocka_unit_test(a_calibration_lasts_two_hours),
        cmocka_unit_test(detectors_follow_the_patents_formulas),
        cmocka_unit_test(a_racing_pulse_barely_raises_a_monitors_estimate),
        cmocka_unit_test(a_finger_that_lost_its_supply_calibrates_nothing),
        cmocka_unit_test(an_early_pulse_asks_for_a_reading_and_barely_moves_the_estimate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
