/* Latching, suppression, and what staff do to alarms. */
#include "tests/unit/alarms/patient.h"
#include "tests/unit/unit.h"

static void a_latching_alarm_outlasts_its_cause_until_it_is_acknowledged(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    patient_set(&bed, PW_ALARM_CYANOSIS, true);
    patient_set(&bed, PW_ALARM_CYANOSIS, false);
    patient_wait(&bed, 3600);
    assert_int_equal(patient_state(&bed, PW_ALARM_CYANOSIS), PW_ALARM_STATE_LATCHED);
    assert_true(patient_sounds(&bed, PW_ALARM_CYANOSIS));
    pw_alarm_engine_acknowledge(&bed.engine, PW_ALARM_CYANOSIS);
    assert_int_equal(patient_state(&bed, PW_ALARM_CYANOSIS), PW_ALARM_STATE_INACTIVE);
}

static void an_acknowledged_alarm_sounds_again_if_it_lingers(void **state)
{
    (void)state;
    patient bed;
    patient_init_desaturated(&bed, 87);
    pw_alarm_engine_acknowledge(&bed.engine, SPO2_LOW);
    patient_wait(&bed, 299);
    assert_int_equal(patient_state(&bed, SPO2_LOW), PW_ALARM_STATE_ACTIVE);
    assert_false(patient_sounds(&bed, SPO2_LOW));
    patient_wait(&bed, 1);
    assert_true(patient_sounds(&bed, SPO2_LOW));
}

static void an_acknowledged_irregular_rhythm_stays_listed_and_quiet(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    bed.conditions[PW_ALARM_IRREGULAR_RHYTHM] = PW_TRUE;
    patient_wait(&bed, 1);
    assert_true(patient_sounds(&bed, PW_ALARM_IRREGULAR_RHYTHM));
    pw_alarm_engine_acknowledge(&bed.engine, PW_ALARM_IRREGULAR_RHYTHM);
    patient_wait(&bed, 3600);
    assert_int_equal(patient_state(&bed, PW_ALARM_IRREGULAR_RHYTHM), PW_ALARM_STATE_ACTIVE);
    assert_false(patient_sounds(&bed, PW_ALARM_IRREGULAR_RHYTHM));
}

static void an_acknowledged_alarm_sounds_again_if_its_value_falls_away(void **state)
{
    (void)state;
    patient bed;
    patient_init_desaturated(&bed, 88);
    pw_alarm_engine_acknowledge(&bed.engine, SPO2_LOW);
    patient_show(&bed, PW_METRIC_SPO2, 84);
    patient_wait(&bed, 10);
    assert_false(patient_sounds(&bed, SPO2_LOW));
    patient_show(&bed, PW_METRIC_SPO2, 83);
    patient_wait(&bed, 0.25);
    assert_true(patient_sounds(&bed, SPO2_LOW));
}

static void a_pause_ends_by_itself_or_with_a_new_high_alarm(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    pw_alarm_engine_pause(&bed.engine, true);
    patient_set(&bed, PW_ALARM_CUFF_FAULT, true);
    patient_wait(&bed, 119.5);
    assert_false(patient_sounds(&bed, PW_ALARM_CUFF_FAULT));
    patient_wait(&bed, 0.25);
    assert_true(patient_sounds(&bed, PW_ALARM_CUFF_FAULT));

    pw_alarm_engine_pause(&bed.engine, true);
    patient_set(&bed, PW_ALARM_PULSE_LOST, true);
    assert_true(patient_sounds(&bed, PW_ALARM_PULSE_LOST));
    pw_alarm_engine_pause(&bed.engine, true);
    patient_wait(&bed, 60);
    assert_false(patient_sounds(&bed, PW_ALARM_PULSE_LOST));
}

static void a_lost_probe_leaves_the_other_sensors_alarming(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    patient_pull_probe(&bed);
    bed.conditions[PW_ALARM_CYANOSIS] = PW_TRUE;
    patient_show(&bed, PW_METRIC_BP_MEAN, 40);
    patient_wait(&bed, 60);
    assert_false(patient_sounds(&bed, PW_ALARM_PULSE_LOST) || patient_sounds(&bed, SPO2_LOW));
    assert_true(patient_sounds(&bed, PW_ALARM_CYANOSIS));
    assert_true(patient_sounds(&bed, pw_alarm_for_limit(PW_METRIC_BP_MEAN, PW_SIDE_LOW)));
}

static void a_lost_probe_never_replaces_a_more_urgent_alarm(void **state)
{
    (void)state;
    patient bed;
    patient_init_desaturated(&bed, 86);
    patient_pull_probe(&bed);
    assert_int_equal(patient_state(&bed, SPO2_LOW), PW_ALARM_STATE_INACTIVE);

    patient_init_desaturated(&bed, 70);
    patient_set(&bed, PW_ALARM_PULSE_LOST, true);
    patient_pull_probe(&bed);
    patient_wait(&bed, 600);
    assert_true(patient_sounds(&bed, SPO2_LOW) && patient_sounds(&bed, PW_ALARM_PULSE_LOST));
}

static void an_alarm_whose_value_is_lost_sounds_until_the_value_is_seen_to_be_good(void **state)
{
    (void)state;
    patient bed;
    patient_init_desaturated(&bed, 86);
    bed.readings[PW_METRIC_SPO2] = pw_reading_withheld(PW_REASON_POOR_SIGNAL);
    patient_wait(&bed, 600);
    assert_int_equal(patient_state(&bed, SPO2_LOW), PW_ALARM_STATE_ACTIVE);
    patient_show(&bed, PW_METRIC_SPO2, 96);
    patient_wait(&bed, 3);
    assert_int_equal(patient_state(&bed, SPO2_LOW), PW_ALARM_STATE_INACTIVE);
}

static void standby_keeps_only_what_could_harm_or_hide_the_patient(void **state)
{
    (void)state;
    patient bed;
    patient_init_desaturated(&bed, 70);
    pw_alarm_engine_set_standby(&bed.engine, true);
    bed.conditions[PW_ALARM_PROBE_OFF] = PW_TRUE;
    bed.conditions[PW_ALARM_GATEWAY_OFFLINE] = PW_TRUE;
    patient_set(&bed, PW_ALARM_CYANOSIS, true);
    assert_false(patient_sounds(&bed, SPO2_LOW) || patient_sounds(&bed, PW_ALARM_PROBE_OFF));
    assert_true(patient_sounds(&bed, PW_ALARM_GATEWAY_OFFLINE) &&
                patient_sounds(&bed, PW_ALARM_CYANOSIS));
    pw_alarm_engine_set_standby(&bed.engine, false);
    assert_near(patient_time_to_raise(&bed, SPO2_LOW), 0.25, 0);
}

/* Seconds until the alarm reaches the tier, with every receipt sent or none. */
static double time_to_tier(pw_coverage coverage, bool receipts, pw_tier tier)
{
    patient bed;
    patient_init(&bed);
    patient_set(&bed, PW_ALARM_PULSE_LOST, true);
    const pw_alarm *alarm = &bed.engine.alarms[PW_ALARM_PULSE_LOST];
    for (;; patient_wait(&bed, 0.25)) {
        pw_alarm_engine_escalate(&bed.engine, coverage);
        if (alarm->escalation.tier >= tier) {
            return (double)(bed.now_ms - alarm->raised_ms) / 1000;
        }
        if (receipts) {
            pw_alarm_engine_receive(&bed.engine, PW_ALARM_PULSE_LOST);
        }
    }
}

static void escalation_waits_only_for_someone_who_has_the_alarm(void **state)
{
    (void)state;
    const pw_coverage both = {{true, true}};
    const pw_coverage charge_nurse_only = {{false, true}};
    const pw_coverage nobody = {{false, false}};
    assert_near(time_to_tier(both, true, PW_TIER_CHARGE_NURSE), 30, 0);
    assert_near(time_to_tier(both, true, PW_TIER_EVERYONE), 60, 0);
    assert_near(time_to_tier(both, false, PW_TIER_CHARGE_NURSE), 5, 0);
    assert_near(time_to_tier(charge_nurse_only, true, PW_TIER_CHARGE_NURSE), 0, 0);
    assert_near(time_to_tier(nobody, true, PW_TIER_EVERYONE), 0, 0);
}

static void a_restored_alarm_stays_acknowledged_while_the_pipeline_warms_up(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    bed.readings[PW_METRIC_SPO2] = pw_reading_withheld(PW_REASON_SEARCHING);
    pw_alarm_engine_restore(&bed.engine, &(pw_alarm){.kind = SPO2_LOW,
                                                     .state = PW_ALARM_STATE_ACTIVE,
                                                     .priority = PW_PRIORITY_MEDIUM,
                                                     .value = 85,
                                                     .limit = 90,
                                                     .acknowledged = true});
    patient_wait(&bed, 10);
    patient_show(&bed, PW_METRIC_SPO2, 85);
    patient_wait(&bed, 60);
    assert_int_equal(patient_state(&bed, SPO2_LOW), PW_ALARM_STATE_ACTIVE);
    assert_false(patient_sounds(&bed, SPO2_LOW));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_latching_alarm_outlasts_its_cause_until_it_is_acknowledged),
        cmocka_unit_test(an_acknowledged_alarm_sounds_again_if_it_lingers),
        cmocka_unit_test(an_acknowledged_irregular_rhythm_stays_listed_and_quiet),
        cmocka_unit_test(an_acknowledged_alarm_sounds_again_if_its_value_falls_away),
        cmocka_unit_test(a_pause_ends_by_itself_or_with_a_new_high_alarm),
        cmocka_unit_test(a_lost_probe_leaves_the_other_sensors_alarming),
        cmocka_unit_test(a_lost_probe_never_replaces_a_more_urgent_alarm),
        cmocka_unit_test(an_alarm_whose_value_is_lost_sounds_until_the_value_is_seen_to_be_good),
        cmocka_unit_test(standby_keeps_only_what_could_harm_or_hide_the_patient),
        cmocka_unit_test(escalation_waits_only_for_someone_who_has_the_alarm),
        cmocka_unit_test(a_restored_alarm_stays_acknowledged_while_the_pipeline_warms_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
