/* An alarm that comes back, and one that moves from engine to engine. */
#include "tests/unit/alarms/patient.h"
#include "tests/unit/unit.h"

static void recover_and_fall_to(patient *bed, double recovered_s, float spo2)
{
    patient_show(bed, PW_METRIC_SPO2, 97);
    patient_wait(bed, recovered_s);
    assert_int_equal(patient_state(bed, SPO2_LOW), PW_ALARM_STATE_INACTIVE);
    patient_show(bed, PW_METRIC_SPO2, spo2);
    assert_true(isfinite(patient_time_to_raise(bed, SPO2_LOW)));
}

static void an_alarm_that_returns_keeps_its_acknowledgement_and_its_reminder(void **state)
{
    (void)state;
    patient bed;
    patient_init_desaturated(&bed, 86);
    pw_alarm_engine_acknowledge(&bed.engine, SPO2_LOW);
    int64_t acknowledged_ms = bed.now_ms;
    recover_and_fall_to(&bed, 20, 85);
    assert_int_equal(bed.changes[SPO2_LOW][PW_ALARM_CHANGE_RETURNED], 1);
    assert_int_equal(bed.engine.alarms[SPO2_LOW].run_started_ms, bed.now_ms);
    patient_wait(&bed, 299 - (double)(bed.now_ms - acknowledged_ms) / 1000);
    assert_false(patient_sounds(&bed, SPO2_LOW));
    patient_wait(&bed, 1);
    assert_true(patient_sounds(&bed, SPO2_LOW));
}

static void it_sounds_if_it_is_unanswered_or_worse_and_is_new_if_it_is_late(void **state)
{
    (void)state;
    patient bed;
    patient_init_desaturated(&bed, 88);
    recover_and_fall_to(&bed, 20, 88);
    assert_true(patient_sounds(&bed, SPO2_LOW));
    pw_alarm_engine_acknowledge(&bed.engine, SPO2_LOW);
    recover_and_fall_to(&bed, 20, 82);
    assert_true(patient_sounds(&bed, SPO2_LOW));
    assert_int_equal(bed.engine.alarms[SPO2_LOW].run_count, 3);
    recover_and_fall_to(&bed, 310, 82);
    assert_int_equal(bed.changes[SPO2_LOW][PW_ALARM_CHANGE_RAISED], 2);
    assert_int_equal(bed.engine.alarms[SPO2_LOW].run_count, 1);
}

static void a_second_arrest_sounds_though_the_first_was_acknowledged_and_paused(void **state)
{
    (void)state;
    int arrests = 0;
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        if (pw_alarm_describe(kind)->rank < PW_RANK_ARREST) {
            continue;
        }
        arrests++;
        patient bed;
        patient_init(&bed);
        patient_set(&bed, kind, true);
        pw_alarm_engine_acknowledge(&bed.engine, kind);
        pw_alarm_engine_pause(&bed.engine, true);
        patient_set(&bed, kind, false);
        patient_set(&bed, kind, true);
        assert_int_equal(bed.changes[kind][PW_ALARM_CHANGE_RETURNED], 1);
        assert_true(patient_sounds(&bed, kind));
    }
    assert_int_equal(arrests, 4);
}

static void an_episode_that_a_person_or_the_patients_leaving_ended_stays_closed(void **state)
{
    (void)state;
    const pw_alarm_kind kind = PW_ALARM_VENTRICULAR_TACHYCARDIA;
    patient bed;
    patient_init(&bed);
    patient_set(&bed, kind, true);
    patient_set(&bed, kind, false);
    pw_alarm_engine_acknowledge(&bed.engine, kind);
    patient_set(&bed, kind, true);
    pw_alarm_engine_finish(&bed.engine, bed.now_ms);
    patient_set(&bed, kind, true);
    assert_int_equal(bed.changes[kind][PW_ALARM_CHANGE_RAISED], 3);
}

static pw_alarm acknowledged_fibrillation(int64_t at_ms)
{
    return (pw_alarm){
        .kind = PW_ALARM_VENTRICULAR_FIBRILLATION,
        .state = PW_ALARM_STATE_ACTIVE,
        .priority = PW_PRIORITY_HIGH,
        .value = NAN,
        .limit = NAN,
        .raised_ms = at_ms,
        .run_started_ms = at_ms,
        .run_count = 3,
        .acknowledged = true,
        .acknowledged_ms = at_ms,
    };
}

static void an_acknowledgement_from_the_future_lasts_no_longer_than_any_other(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    pw_alarm stored = acknowledged_fibrillation(bed.now_ms + 3600000);
    pw_alarm_engine_restore(&bed.engine, &stored);
    assert_int_equal(bed.engine.alarms[stored.kind].run_count, 3);
    patient_wait(&bed, 120);
    assert_true(patient_sounds(&bed, stored.kind));
}

static void two_of_a_kind_merge_as_the_older_and_the_louder(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    pw_alarm stored = acknowledged_fibrillation(0);
    patient_set(&bed, stored.kind, true);
    pw_alarm_engine_restore(&bed.engine, &stored);
    assert_true(patient_sounds(&bed, stored.kind));
    assert_int_equal(bed.engine.alarms[stored.kind].raised_ms, 0);

    pw_alarm_engine_withdraw(&bed.engine, stored.kind);
    assert_int_equal(patient_state(&bed, stored.kind), PW_ALARM_STATE_INACTIVE);
    assert_int_equal(bed.changes[stored.kind][PW_ALARM_CHANGE_CLEARED], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_alarm_that_returns_keeps_its_acknowledgement_and_its_reminder),
        cmocka_unit_test(it_sounds_if_it_is_unanswered_or_worse_and_is_new_if_it_is_late),
        cmocka_unit_test(a_second_arrest_sounds_though_the_first_was_acknowledged_and_paused),
        cmocka_unit_test(an_episode_that_a_person_or_the_patients_leaving_ended_stays_closed),
        cmocka_unit_test(an_acknowledgement_from_the_future_lasts_no_longer_than_any_other),
        cmocka_unit_test(two_of_a_kind_merge_as_the_older_and_the_louder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
