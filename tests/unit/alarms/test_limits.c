#include "tests/unit/alarms/patient.h"
#include "tests/unit/unit.h"

static double delay_s(pw_metric metric, float value, pw_alarm_kind kind)
{
    patient bed;
    patient_init(&bed);
    pw_alarm_engine_set_extreme_rates(&bed.engine, (pw_limits){30, 200});
    patient_show(&bed, metric, value);
    return patient_time_to_raise(&bed, kind);
}

static void desaturate(patient *bed, float spo2)
{
    patient_init(bed);
    patient_show(bed, PW_METRIC_SPO2, spo2);
    assert_true(isfinite(patient_time_to_raise(bed, SPO2_LOW)));
}

/* The table in docs/alarms.md. */
static void the_delay_shortens_with_depth(void **state)
{
    (void)state;
    assert_near(delay_s(PW_METRIC_SPO2, 89, SPO2_LOW), 29, 0.5);
    assert_near(delay_s(PW_METRIC_SPO2, 87, SPO2_LOW), 21, 0.5);
    assert_near(delay_s(PW_METRIC_SPO2, 85, SPO2_LOW), 13.5, 0.5);
    assert_near(delay_s(PW_METRIC_SPO2, 80, SPO2_LOW), 5, 0.5);
    assert_near(delay_s(PW_METRIC_SPO2, 79, SPO2_LOW), 0.25, 0);
    assert_near(delay_s(PW_METRIC_PULSE_RATE, 126, PULSE_HIGH), 15, 0.5);
    assert_near(delay_s(PW_METRIC_PULSE_RATE, 160, PULSE_HIGH), 5, 0.5);
    assert_near(delay_s(PW_METRIC_PULSE_RATE, 44, PULSE_LOW), 5, 0.5);
}

static void a_value_that_is_shown_on_the_limit_never_alarms(void **state)
{
    (void)state;
    assert_true(isinf(delay_s(PW_METRIC_SPO2, 89.6F, SPO2_LOW)));
    assert_true(isinf(delay_s(PW_METRIC_PULSE_RATE, 120.4F, PULSE_HIGH)));
}

static void one_brief_dip_is_quiet_but_repeated_dips_add_up(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    for (int dip = 1; dip <= 3; dip++) {
        patient_show(&bed, PW_METRIC_SPO2, 86);
        patient_wait(&bed, 8);
        assert_int_equal(bed.changes[SPO2_LOW][PW_ALARM_CHANGE_RAISED], dip == 3);
        patient_show(&bed, PW_METRIC_SPO2, 95);
        patient_wait(&bed, 12);
    }
}

static void a_value_that_hovers_at_the_limit_is_one_alarm(void **state)
{
    (void)state;
    patient bed;
    desaturate(&bed, 89);
    for (int i = 0; i < 20; i++) {
        patient_show(&bed, PW_METRIC_SPO2, i % 2 == 0 ? 91 : 89);
        patient_wait(&bed, 8);
    }
    assert_int_equal(bed.changes[SPO2_LOW][PW_ALARM_CHANGE_CLEARED], 0);
    patient_show(&bed, PW_METRIC_SPO2, 95);
    assert_near(patient_time_to_end(&bed, SPO2_LOW), 3, 0.25);
}

static void a_deep_desaturation_sounds_again_at_high_priority(void **state)
{
    (void)state;
    patient bed;
    desaturate(&bed, 86);
    const pw_alarm *alarm = &bed.engine.alarms[SPO2_LOW];
    assert_int_equal(alarm->priority, PW_PRIORITY_MEDIUM);
    assert_true(pw_alarm_engine_acknowledge(&bed.engine, SPO2_LOW));
    assert_false(pw_alarm_engine_acknowledge(&bed.engine, SPO2_LOW));

    patient_show(&bed, PW_METRIC_SPO2, 76);
    patient_wait(&bed, 0.25);
    assert_int_equal(alarm->priority, PW_PRIORITY_HIGH);
    assert_false(alarm->acknowledged);

    patient_show(&bed, PW_METRIC_SPO2, 86);
    patient_wait(&bed, 5);
    assert_int_equal(alarm->priority, PW_PRIORITY_HIGH);
    assert_near(alarm->value, 76, 0);
    assert_near(alarm->limit, 90, 0);
}

static void a_flickering_reading_still_alarms(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    for (int i = 0; i < 10; i++) {
        patient_show(&bed, PW_METRIC_SPO2, 84);
        patient_wait(&bed, 2);
        bed.readings[PW_METRIC_SPO2] = pw_reading_withheld(PW_REASON_POOR_SIGNAL);
        patient_wait(&bed, 4);
    }
    assert_int_equal(bed.changes[SPO2_LOW][PW_ALARM_CHANGE_RAISED], 1);
    assert_int_equal(bed.changes[SPO2_LOW][PW_ALARM_CHANGE_CLEARED], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_delay_shortens_with_depth),
        cmocka_unit_test(a_value_that_is_shown_on_the_limit_never_alarms),
        cmocka_unit_test(one_brief_dip_is_quiet_but_repeated_dips_add_up),
        cmocka_unit_test(a_value_that_hovers_at_the_limit_is_one_alarm),
        cmocka_unit_test(a_deep_desaturation_sounds_again_at_high_priority),
        cmocka_unit_test(a_flickering_reading_still_alarms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
