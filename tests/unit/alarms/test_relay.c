/* A bedside monitor's alarms, and its arm cuff. */
#include "tests/unit/alarms/patient.h"
#include "tests/unit/unit.h"

static patient bed;

static void relay(pw_monitor_state state, size_t count, const pw_monitor_alarm *alarms)
{
    static pw_monitor_report report;
    report.state = state;
    report.alarm_count = count;
    for (size_t i = 0; i < count; i++) {
        report.alarms[i] = alarms[i];
    }
    pw_relayed_alarms relayed = {0};
    pw_relayed_alarms_add(&relayed, &report);
    pw_alarm_engine_relay(&bed.engine, &relayed);
    patient_wait(&bed, STEP_MS / 1000.0);
}

static void it_sounds_at_once_and_ours_joins_it_and_outlasts_it(void **state)
{
    (void)state;
    patient_init(&bed);
    pw_monitor_alarm low = {"9", "Desat", PW_PRIORITY_HIGH, .has_kind = true, .kind = SPO2_LOW};
    relay(PW_MONITOR_LIVE, 1, &low);
    assert_true(patient_sounds(&bed, SPO2_LOW));
    assert_int_equal(bed.announced[SPO2_LOW].priority, PW_PRIORITY_HIGH);
    assert_string_equal(bed.announced[SPO2_LOW].words, "Desat");

    patient_show(&bed, PW_METRIC_SPO2, 85);
    patient_wait(&bed, 40);
    assert_near(bed.engine.alarms[SPO2_LOW].limit, 90, 0);
    relay(PW_MONITOR_LIVE, 0, NULL);
    assert_true(patient_sounds(&bed, SPO2_LOW));
    assert_string_equal(bed.announced[SPO2_LOW].words, "");
    assert_int_equal(bed.changes[SPO2_LOW][PW_ALARM_CHANGE_RAISED], 1);
    assert_int_equal(bed.engine.alarms[SPO2_LOW].run_count, 1);
}

static void neither_the_pulse_nor_another_alarm_nor_a_broken_link_silences_it(void **state)
{
    (void)state;
    patient_init(&bed);
    pw_alarm_kind kind = PW_ALARM_TACHYCARDIA;
    patient_set(&bed, PW_ALARM_VENTRICULAR_FIBRILLATION, true);
    pw_monitor_alarm fast = {"3", "Tachy", PW_PRIORITY_MEDIUM, .has_kind = true, .kind = kind};
    relay(PW_MONITOR_LIVE, 1, &fast);
    fast.unconfirmed = true;
    relay(PW_MONITOR_LIVE, 1, &fast);
    assert_true(patient_sounds(&bed, kind) && bed.announced[kind].unconfirmed);
    assert_int_equal(bed.announced[kind].priority, PW_PRIORITY_MEDIUM);

    kind = PW_ALARM_MONITOR_WARNING;
    bed.conditions[kind] = PW_UNKNOWN;
    relay(PW_MONITOR_LIVE, 1, &(pw_monitor_alarm){"4", "ICP high", .priority = PW_PRIORITY_HIGH});
    relay(PW_MONITOR_SILENT, 0, NULL);
    patient_wait(&bed, 60);
    assert_true(patient_sounds(&bed, kind));
    assert_string_equal(bed.announced[kind].words, "ICP high");
    relay(PW_MONITOR_LIVE, 0, NULL);
    assert_int_equal(patient_state(&bed, kind), PW_ALARM_STATE_INACTIVE);
}

static void an_answer_to_one_does_not_cover_the_next_of_its_row(void **state)
{
    (void)state;
    patient_init(&bed);
    pw_alarm_kind kind = PW_ALARM_MONITOR_CAUTION;
    pw_monitor_alarm alarms[] = {{"1", "ST-II 2.1", .priority = PW_PRIORITY_MEDIUM},
                                 {"2", "Pacer not capturing", .priority = PW_PRIORITY_MEDIUM}};
    relay(PW_MONITOR_LIVE, 1, alarms);
    pw_alarm_engine_acknowledge(&bed.engine, kind);
    alarms[0].text[8] = '2';
    alarms[0].age_ms = 5000;
    relay(PW_MONITOR_LIVE, 1, alarms);
    assert_false(patient_sounds(&bed, kind));
    relay(PW_MONITOR_LIVE, 2, alarms);
    assert_true(patient_sounds(&bed, kind));
    assert_string_equal(bed.announced[kind].words, "ST-II 2.2; Pacer not capturing");
}

static void one_reading_of_an_arm_cuff_raises_its_alarm_and_one_ends_it(void **state)
{
    (void)state;
    patient_init(&bed);
    pw_alarm_kind kind = pw_alarm_for_limit(PW_METRIC_NIBP_SYS, PW_SIDE_LOW);
    pw_reading *systolic = &bed.readings[PW_METRIC_NIBP_SYS];
    *systolic = (pw_reading){.shown = true, .value = 89, .source = PW_SOURCE_ARM_CUFF};
    assert_true(patient_time_to_raise(&bed, kind) <= 0.25);
    systolic->value = 90;
    assert_true(patient_time_to_end(&bed, kind) <= 0.25);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_sounds_at_once_and_ours_joins_it_and_outlasts_it),
        cmocka_unit_test(neither_the_pulse_nor_another_alarm_nor_a_broken_link_silences_it),
        cmocka_unit_test(an_answer_to_one_does_not_cover_the_next_of_its_row),
        cmocka_unit_test(one_reading_of_an_arm_cuff_raises_its_alarm_and_one_ends_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
