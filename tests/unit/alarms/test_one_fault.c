/* One fault is one alarm, and what it held back is raised when it ends. */
#include "support/macros.h"
#include "tests/unit/alarms/patient.h"
#include "tests/unit/unit.h"

static void a_condition_waits_for_the_one_that_explains_it(void **state)
{
    (void)state;
    const pw_alarm_kind pairs[][2] = {
        {PW_ALARM_LEADS_OFF, PW_ALARM_BREATHING_LOST},
        {PW_ALARM_ARTERIAL_PULSE_LOST, PW_ALARM_POOR_SIGNAL},
        {PW_ALARM_TACHYCARDIA, PW_ALARM_IRREGULAR_RHYTHM},
    };
    for (size_t i = 0; i < PW_COUNT_OF(pairs); i++) {
        static patient bed;
        patient_init(&bed);
        patient_set(&bed, pairs[i][0], true);
        patient_set(&bed, pairs[i][1], true);
        patient_wait(&bed, 30);
        assert_int_equal(patient_state(&bed, pairs[i][1]), PW_ALARM_STATE_INACTIVE);
        patient_set(&bed, pairs[i][0], false);
        assert_true(patient_time_to_raise(&bed, pairs[i][1]) < 5);
    }
}

static void the_mean_pressure_speaks_for_the_systolic(void **state)
{
    (void)state;
    const pw_alarm_kind systolic = pw_alarm_for_limit(PW_METRIC_BP_SYS, PW_SIDE_LOW);
    static patient bed;
    patient_init(&bed);
    patient_show(&bed, PW_METRIC_BP_SYS, 75);
    patient_show(&bed, PW_METRIC_BP_MEAN, 55);
    patient_wait(&bed, 60);
    assert_true(patient_sounds(&bed, pw_alarm_for_limit(PW_METRIC_BP_MEAN, PW_SIDE_LOW)));
    assert_int_equal(patient_state(&bed, systolic), PW_ALARM_STATE_INACTIVE);
    patient_show(&bed, PW_METRIC_BP_MEAN, 72);
    assert_true(patient_time_to_raise(&bed, systolic) < 15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_condition_waits_for_the_one_that_explains_it),
        cmocka_unit_test(the_mean_pressure_speaks_for_the_systolic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
