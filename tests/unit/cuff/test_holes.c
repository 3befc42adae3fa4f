/* A calibration outlasts a hole in the samples, and one that cannot be used is owned up to. */
#include "algorithms/pipeline/pipeline.h"
#include "tests/unit/unit.h"

enum {
    FRAME_SAMPLES = 50,
    RATE_HZ = FRAME_SAMPLES * PW_FRAMES_PER_S,
};

static const double PERIOD_S = 0.8;
static const double LAST_BREATH_S = 40;
static const pw_pipeline_settings CHARTED = {
    .arm_cuff = {.time_s = 25, .systolic_mmhg = 150, .diastolic_mmhg = 90}};

static double pulse_at(double time_s)
{
    double rise = fmod(time_s, PERIOD_S) / 0.14;
    return rise * rise * exp(2 - 2 * rise);
}

static float sample_of(pw_role role, double time_s)
{
    if (role == PW_ROLE_RESP) {
        return (float)(sin(M_PI / 2 * fmin(time_s, LAST_BREATH_S)) + 0.05 * pulse_at(time_s));
    }
    if (role == PW_ROLE_ECG) {
        return (float)exp(-pow(remainder(time_s, PERIOD_S) / 0.012, 2));
    }
    return (float)(70 + 40 * pulse_at(time_s + 0.6));
}

/* A finger cuff at 110/70, or else a monitor's ECG and pleth. */
static pw_layout layout_of(bool has_cuff)
{
    pw_layout layout = {.count = has_cuff ? 1 : 2};
    pw_channel channel = {.qualifier = NAN, .rate_hz = RATE_HZ, .scale = 1};
    layout.channels[0] = layout.channels[1] = channel;
    layout.channels[0].role = has_cuff ? PW_ROLE_CUFF : PW_ROLE_PLETH;
    layout.channels[1].role = PW_ROLE_ECG;
    return layout;
}

static const pw_findings *run_with(const pw_pipeline_settings *settings, pw_pipeline *pipeline,
                                   const pw_layout *layout, uint64_t from_s, uint64_t to_s)
{
    static pw_findings findings;
    static pw_slice_buffer buffer;
    pw_slice slice = {.sequence = from_s * PW_FRAMES_PER_S};
    for (; slice.sequence < to_s * PW_FRAMES_PER_S; slice.sequence++) {
        for (size_t c = 0; c < layout->count; c++) {
            for (size_t i = 0; i < FRAME_SAMPLES; i++) {
                double time_s = (double)(slice.sequence * FRAME_SAMPLES + i) / RATE_HZ;
                buffer.values[c][i] = sample_of(layout->channels[c].role, time_s);
            }
            slice.values[c] = buffer.values[c];
            slice.counts[c] = FRAME_SAMPLES;
        }
        pw_pipeline_step(pipeline, &slice, settings, &findings);
    }
    return &findings;
}

static const pw_findings *run(pw_pipeline *pipeline, const pw_layout *layout, uint64_t from_s,
                              uint64_t to_s)
{
    return run_with(&CHARTED, pipeline, layout, from_s, to_s);
}

static void assert_systolic(const pw_findings *findings, double mmhg)
{
    bool has_cuff = findings->sources & PW_SOURCE_BIT(PW_SOURCE_FINGER_CUFF);
    const pw_reading *systolic =
        &findings->readings[has_cuff ? PW_METRIC_BP_SYS : PW_METRIC_ESTIMATED_BP_SYS];
    assert_true(systolic->shown);
    assert_near(systolic->value, mmhg, 3);
}

static void check_inheritance(bool has_cuff)
{
    pw_layout layout = layout_of(has_cuff);
    pw_pipeline *before = pw_pipeline_create(&layout);
    pw_pipeline *after = pw_pipeline_create(&layout);
    assert_systolic(run(before, &layout, 0, 40), 150);

    pw_pipeline_inherit(after, before);
    pw_metric systolic = has_cuff ? PW_METRIC_BP_SYS : PW_METRIC_ESTIMATED_BP_SYS;
    assert_false(run(after, &layout, 600, 601)->readings[systolic].shown);
    const pw_findings *findings = run(after, &layout, 601, 640);
    assert_systolic(findings, 150);
    assert_false(findings->pressure_uncorrected);
    pw_pipeline_destroy(before);
    pw_pipeline_destroy(after);
}

static void a_finger_cuffs_correction_outlasts_a_hole(void **state)
{
    (void)state;
    check_inheritance(true);
}

static void an_estimates_calibration_outlasts_a_hole(void **state)
{
    (void)state;
    check_inheritance(false);
}

static void a_pressure_that_missed_the_arm_cuffs_reading_says_so(void **state)
{
    (void)state;
    pw_layout layout = layout_of(true);
    pw_pipeline *pipeline = pw_pipeline_create(&layout);
    const pw_findings *findings = run(pipeline, &layout, 600, 640);
    assert_systolic(findings, 110);
    assert_true(findings->pressure_uncorrected);
    pw_pipeline_destroy(pipeline);
}

static void a_backlog_is_not_estimated_from_a_later_calibration(void **state)
{
    (void)state;
    pw_layout layout = layout_of(false);
    pw_pipeline *live = pw_pipeline_create(&layout);
    pw_pipeline *backlog = pw_pipeline_create(&layout);
    assert_systolic(run(live, &layout, 22, 60), 150);
    pw_pipeline_inherit(backlog, live);
    assert_int_equal(run(backlog, &layout, 0, 22)->readings[PW_METRIC_ESTIMATED_BP_SYS].reason,
                     PW_REASON_UNCALIBRATED);
    pw_pipeline_destroy(live);
    pw_pipeline_destroy(backlog);
}

static void an_arm_raise_calibrates_a_backlog_from_its_own_time(void **state)
{
    (void)state;
    const pw_pipeline_settings raised = {.calibrations.arm_raise = {.time_s = 50, .mean_mmhg = 90}};
    pw_layout layout = layout_of(false);
    pw_pipeline *backlog = pw_pipeline_create(&layout);
    assert_int_equal(
        run_with(&raised, backlog, &layout, 0, 49)->readings[PW_METRIC_ESTIMATED_BP_MEAN].reason,
        PW_REASON_UNCALIBRATED);
    assert_true(
        run_with(&raised, backlog, &layout, 49, 70)->readings[PW_METRIC_ESTIMATED_BP_MEAN].shown);
    pw_pipeline_destroy(backlog);
}

static void apnoea_is_found_again_after_a_hole(void **state)
{
    (void)state;
    pw_layout layout = layout_of(true);
    layout.channels[0].role = PW_ROLE_RESP;
    pw_pipeline *before = pw_pipeline_create(&layout);
    pw_pipeline *after = pw_pipeline_create(&layout);
    assert_true(run(before, &layout, 0, 65)->conditions[PW_ALARM_APNOEA] == PW_TRUE);

    pw_pipeline_inherit(after, before);
    assert_false(run(after, &layout, 70, 71)->readings[PW_METRIC_RESP_RATE].shown);
    assert_false(run(after, &layout, 71, 89)->conditions[PW_ALARM_APNOEA] == PW_TRUE);
    assert_true(run(after, &layout, 89, 93)->conditions[PW_ALARM_APNOEA] == PW_TRUE);
    pw_pipeline_destroy(before);
    pw_pipeline_destroy(after);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_finger_cuffs_correction_outlasts_a_hole),
        cmocka_unit_test(an_estimates_calibration_outlasts_a_hole),
        cmocka_unit_test(a_pressure_that_missed_the_arm_cuffs_reading_says_so),
        cmocka_unit_test(a_backlog_is_not_estimated_from_a_later_calibration),
        cmocka_unit_test(an_arm_raise_calibrates_a_backlog_from_its_own_time),
        cmocka_unit_test(apnoea_is_found_again_after_a_hole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
