/* Each reading names its source, and the best source makes the headline, in one device or many. */
#include "algorithms/pipeline/assessment.h"
#include "tests/unit/pipeline/rig.h"
#include "tests/unit/unit.h"

static void every_reading_has_a_source_and_a_time(void **state)
{
    (void)state;
    pipeline_rig *rig = rig_begin(1, RIG_ALL);
    rig_run(rig, 5);
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (pw_pipeline_measures(rig->pipeline, metric)) {
            assert_int_not_equal(rig->findings.readings[metric].source, PW_SOURCE_NONE);
            assert_int_equal(rig->findings.readings[metric].measured_ms, 5000);
        }
    }
    assert_int_equal(rig->findings.sources, PW_SOURCE_BIT(PW_SOURCE_PROBE) |
                                                PW_SOURCE_BIT(PW_SOURCE_ECG) |
                                                PW_SOURCE_BIT(PW_SOURCE_ARTERIAL_LINE) |
                                                PW_SOURCE_BIT(PW_SOURCE_IMPEDANCE));
}

static void a_headline_repeats_the_best_source_that_has_a_value(void **state)
{
    (void)state;
    pipeline_rig *rig = rig_begin(1, RIG_ALL);
    const pw_reading *readings = rig->findings.readings;
    rig_run(rig, 90);
    assert_int_equal(pw_metric_from_source(PW_METRIC_BP_SYS, readings[PW_METRIC_BP_SYS].source),
                     PW_METRIC_ART_SYS);
    assert_near(readings[PW_METRIC_BP_SYS].value, readings[PW_METRIC_ART_SYS].value, 0);
    assert_int_equal(readings[PW_METRIC_RESP_RATE].source, PW_SOURCE_IMPEDANCE);

    rig_force(rig, RIG_RESP, NAN, 0);
    rig_run(rig, 1);
    assert_true(readings[PW_METRIC_RESP_RATE].shown);
    assert_int_equal(readings[PW_METRIC_RESP_RATE].source, PW_SOURCE_PROBE);
    assert_int_equal(readings[PW_METRIC_IMPEDANCE_RESP_RATE].reason, PW_REASON_NO_DATA);
    assert_true(pw_metric_is_headline(PW_METRIC_RESP_RATE));
    assert_false(pw_metric_is_headline(PW_METRIC_SPO2));
}

static pw_reading from(pw_source source, float value)
{
    pw_reading reading = pw_reading_or(value, PW_REASON_SEARCHING);
    reading.source = source;
    return reading;
}

static void the_better_device_supplies_each_reading(void **state)
{
    (void)state;
    pw_assessment first;
    pw_assessment second;
    pw_assessment all;
    pw_assessment_clear(&first);
    pw_assessment_clear(&second);
    pw_assessment_clear(&all);
    first.readings[PW_METRIC_SPO2] = from(PW_SOURCE_PROBE, 97);
    second.readings[PW_METRIC_SPO2] = from(PW_SOURCE_PROBE, 95);
    first.readings[PW_METRIC_RESP_RATE] = from(PW_SOURCE_IMPEDANCE, NAN);
    second.readings[PW_METRIC_RESP_RATE] = from(PW_SOURCE_PROBE, 14);
    second.readings[PW_METRIC_HEART_RATE] = from(PW_SOURCE_ECG, NAN);
    first.readings[PW_METRIC_BP_MEAN] = from(PW_SOURCE_ESTIMATE, 90);
    first.readings[PW_METRIC_BP_SYS] = from(PW_SOURCE_ESTIMATE, 120);
    second.readings[PW_METRIC_BP_MEAN] = from(PW_SOURCE_ARTERIAL_LINE, 60);
    second.readings[PW_METRIC_BP_SYS] = from(PW_SOURCE_ARTERIAL_LINE, NAN);

    bool taken[PW_METRIC_COUNT];
    pw_assessment_add(&all, first.readings, first.conditions, NULL);
    pw_assessment_add(&all, second.readings, second.conditions, taken);
    assert_false(taken[PW_METRIC_SPO2] || taken[PW_METRIC_PULSE_RATE]);
    assert_true(taken[PW_METRIC_RESP_RATE] && taken[PW_METRIC_HEART_RATE]);
    assert_near(all.readings[PW_METRIC_BP_MEAN].value, 60, 0);
    assert_false(all.readings[PW_METRIC_BP_SYS].shown);
}

static void conditions_of_two_devices_are_joined(void **state)
{
    (void)state;
    /* The index is a pw_truth: unknown, false, true. */
    static const pw_truth PHYSIOLOGICAL[3][3] = {{PW_UNKNOWN, PW_FALSE, PW_TRUE},
                                                 {PW_FALSE, PW_FALSE, PW_TRUE},
                                                 {PW_TRUE, PW_TRUE, PW_TRUE}};
    static const pw_truth TECHNICAL[3][3] = {{PW_UNKNOWN, PW_UNKNOWN, PW_TRUE},
                                             {PW_UNKNOWN, PW_FALSE, PW_TRUE},
                                             {PW_TRUE, PW_TRUE, PW_TRUE}};
    for (pw_truth one = PW_UNKNOWN; one <= PW_TRUE; one++) {
        for (pw_truth other = PW_UNKNOWN; other <= PW_TRUE; other++) {
            pw_assessment all;
            pw_assessment device;
            pw_assessment_clear(&all);
            pw_assessment_clear(&device);
            for (int i = 0; i < 2; i++) {
                device.conditions[PW_ALARM_ASYSTOLE] = i == 0 ? one : other;
                device.conditions[PW_ALARM_PROBE_OFF] = i == 0 ? one : other;
                pw_assessment_add(&all, device.readings, device.conditions, NULL);
            }
            assert_int_equal(all.conditions[PW_ALARM_ASYSTOLE], PHYSIOLOGICAL[one][other]);
            assert_int_equal(all.conditions[PW_ALARM_PROBE_OFF], TECHNICAL[one][other]);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_reading_has_a_source_and_a_time),
        cmocka_unit_test(a_headline_repeats_the_best_source_that_has_a_value),
        cmocka_unit_test(the_better_device_supplies_each_reading),
        cmocka_unit_test(conditions_of_two_devices_are_joined),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
