/* A cause that cannot be judged is no recovery. */
#include "tests/unit/alarms/patient.h"
#include "tests/unit/unit.h"

static void lose_ecg_in(patient *bed, pw_alarm_kind kind)
{
    patient_init(bed);
    patient_set(bed, kind, true);
    bed->conditions[kind] = PW_UNKNOWN;
}

static void an_acknowledged_arrest_survives_a_short_drop_and_is_one_run(void **state)
{
    (void)state;
    patient bed;
    lose_ecg_in(&bed, PW_ALARM_ASYSTOLE);
    patient_wait(&bed, 20);
    assert_true(pw_alarm_engine_acknowledge(&bed.engine, PW_ALARM_ASYSTOLE));
    patient_wait(&bed, 20);
    patient_set(&bed, PW_ALARM_ASYSTOLE, true);
    assert_false(patient_sounds(&bed, PW_ALARM_ASYSTOLE));
    assert_int_equal(patient_state(&bed, PW_ALARM_ASYSTOLE), PW_ALARM_STATE_ACTIVE);
    assert_int_equal(bed.engine.alarms[PW_ALARM_ASYSTOLE].run_count, 1);
}

static void only_a_person_ends_an_alarm_whose_sensor_has_gone(void **state)
{
    (void)state;
    patient bed;
    lose_ecg_in(&bed, PW_ALARM_ASYSTOLE);
    pw_alarm_engine_acknowledge(&bed.engine, PW_ALARM_ASYSTOLE);
    patient_wait(&bed, 3600);
    assert_true(patient_sounds(&bed, PW_ALARM_ASYSTOLE));
    assert_int_equal(pw_alarm_engine_cause(&bed.engine, PW_ALARM_ASYSTOLE), PW_UNKNOWN);
    pw_alarm_engine_acknowledge(&bed.engine, PW_ALARM_ASYSTOLE);
    patient_wait(&bed, 1);
    assert_int_equal(patient_state(&bed, PW_ALARM_ASYSTOLE), PW_ALARM_STATE_INACTIVE);
    assert_int_equal(patient_state(&bed, PW_ALARM_CAUSE_UNKNOWN), PW_ALARM_STATE_INACTIVE);
    patient_set(&bed, PW_ALARM_ASYSTOLE, true);
    assert_int_equal(bed.changes[PW_ALARM_ASYSTOLE][PW_ALARM_CHANGE_RAISED], 2);
}

static void a_held_alarm_gets_a_technical_one_unless_its_own_sensor_has_one(void **state)
{
    (void)state;
    patient bed;
    lose_ecg_in(&bed, PW_ALARM_ASYSTOLE);
    bed.conditions[PW_ALARM_PROBE_OFF] = PW_TRUE;
    bed.conditions[PW_ALARM_DATABASE_DOWN] = PW_TRUE;
    assert_near(patient_time_to_raise(&bed, PW_ALARM_CAUSE_UNKNOWN), 10, 0);
    patient_set(&bed, PW_ALARM_LEADS_OFF, true);
    assert_int_equal(patient_state(&bed, PW_ALARM_CAUSE_UNKNOWN), PW_ALARM_STATE_INACTIVE);
    assert_true(patient_sounds(&bed, PW_ALARM_ASYSTOLE));
}

static void a_replaced_high_alarm_comes_back_unless_its_recovery_was_seen(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    patient_set(&bed, PW_ALARM_TACHYCARDIA, true);
    patient_set(&bed, PW_ALARM_VENTRICULAR_FIBRILLATION, true);
    assert_int_equal(patient_state(&bed, PW_ALARM_TACHYCARDIA), PW_ALARM_STATE_INACTIVE);
    bed.conditions[PW_ALARM_TACHYCARDIA] = PW_UNKNOWN;
    patient_wait(&bed, 90);
    patient_set(&bed, PW_ALARM_VENTRICULAR_FIBRILLATION, false);
    assert_true(patient_sounds(&bed, PW_ALARM_TACHYCARDIA));
}

static void whoever_ends_fibrillation_ends_what_it_replaced(void **state)
{
    (void)state;
    patient bed;
    lose_ecg_in(&bed, PW_ALARM_VENTRICULAR_TACHYCARDIA);
    patient_set(&bed, PW_ALARM_VENTRICULAR_FIBRILLATION, true);
    bed.conditions[PW_ALARM_VENTRICULAR_FIBRILLATION] = PW_UNKNOWN;
    patient_wait(&bed, 30);
    pw_alarm_engine_acknowledge(&bed.engine, PW_ALARM_VENTRICULAR_FIBRILLATION);
    assert_true(isinf(patient_time_to_raise(&bed, PW_ALARM_VENTRICULAR_TACHYCARDIA)));
}

static void standby_goes_on_judging(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    pw_alarm_engine_set_standby(&bed.engine, true);
    patient_show(&bed, PW_METRIC_SPO2, 83);
    patient_wait(&bed, 1);
    assert_int_equal(pw_alarm_engine_cause(&bed.engine, SPO2_LOW), PW_TRUE);
    assert_false(pw_alarm_engine_is_due(&bed.engine, SPO2_LOW));
    patient_wait(&bed, 10);
    assert_true(pw_alarm_engine_is_due(&bed.engine, SPO2_LOW));
    assert_int_equal(patient_state(&bed, SPO2_LOW), PW_ALARM_STATE_INACTIVE);

    patient_show(&bed, PW_METRIC_SPO2, 97);
    patient_wait(&bed, 1);
    assert_int_equal(pw_alarm_engine_cause(&bed.engine, SPO2_LOW), PW_TRUE);
    patient_wait(&bed, 2);
    assert_int_equal(pw_alarm_engine_cause(&bed.engine, SPO2_LOW), PW_FALSE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_acknowledged_arrest_survives_a_short_drop_and_is_one_run),
        cmocka_unit_test(only_a_person_ends_an_alarm_whose_sensor_has_gone),
        cmocka_unit_test(a_held_alarm_gets_a_technical_one_unless_its_own_sensor_has_one),
        cmocka_unit_test(a_replaced_high_alarm_comes_back_unless_its_recovery_was_seen),
        cmocka_unit_test(whoever_ends_fibrillation_ends_what_it_replaced),
        cmocka_unit_test(standby_goes_on_judging),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
