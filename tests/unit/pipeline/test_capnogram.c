/* CO₂ and venous pressure, from modelled waves. */
#include "algorithms/pipeline/pipeline.h"
#include "tests/unit/unit.h"

enum {
    RATE_HZ = 40,
    COUNT = RATE_HZ / PW_FRAMES_PER_S
};

static pw_findings findings;

/* A breath has a sloping plateau, and the heart ripples both waves. NAN for a rate is a gap. */
static void run(pw_pipeline *pipeline, double seconds, double breaths_per_min)
{
    for (int frame = 0; frame < seconds * PW_FRAMES_PER_S; frame++) {
        float co2[COUNT];
        float cvp[COUNT];
        uint64_t sequence = findings.sequence + 1;
        for (int i = 0; i < COUNT; i++) {
            double time_s = (double)(sequence * COUNT + (uint64_t)i) / RATE_HZ;
            double phase = fmod(time_s * breaths_per_min / 60, 1);
            double ripple = sin(time_s * 7.5);
            co2[i] = (float)(phase < 0.4 ? 1 + ripple : 32 + 6 * phase + ripple / 2);
            cvp[i] = (float)(8 + 3 * ripple + 0 * phase);
        }
        pw_slice slice = {sequence, {co2, cvp}, {COUNT, COUNT}};
        pw_pipeline_step(pipeline, &slice, &(pw_pipeline_settings){0}, &findings);
    }
}

static void breaths_are_measured_and_their_end_is_apnoea_but_a_gap_is_not(void **state)
{
    (void)state;
    pw_layout layout = {.count = 2,
                        .channels = {{.role = PW_ROLE_CO2, .rate_hz = RATE_HZ},
                                     {.role = PW_ROLE_CVP, .rate_hz = RATE_HZ}}};
    pw_pipeline *pipeline = pw_pipeline_create(&layout);
    const pw_reading *readings = findings.readings;
    run(pipeline, 30, 0);
    assert_int_equal(findings.conditions[PW_ALARM_APNOEA], PW_UNKNOWN);
    for (int rate = 6; rate <= 60; rate += 18) {
        run(pipeline, 70, rate);
        assert_near(readings[PW_METRIC_RESP_RATE].value, rate, 1);
        assert_near(readings[PW_METRIC_ETCO2].value, 38, 1);
        assert_near(readings[PW_METRIC_CVP].value, 8, 0.2);
    }
    run(pipeline, 18, 0);
    assert_int_equal(findings.conditions[PW_ALARM_APNOEA], PW_FALSE);
    run(pipeline, 3, 0);
    assert_int_equal(findings.conditions[PW_ALARM_APNOEA], PW_TRUE);
    assert_false(readings[PW_METRIC_ETCO2].shown);
    run(pipeline, 20, 15);
    assert_int_equal(findings.conditions[PW_ALARM_APNOEA], PW_FALSE);
    run(pipeline, 30, NAN);
    assert_int_equal(findings.conditions[PW_ALARM_APNOEA], PW_UNKNOWN);
    assert_false(readings[PW_METRIC_RESP_RATE].shown || readings[PW_METRIC_CVP].shown);
    pw_pipeline_destroy(pipeline);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(breaths_are_measured_and_their_end_is_apnoea_but_a_gap_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
