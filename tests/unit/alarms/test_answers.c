/* Latching, suppression, and what staff do to alarms. */
#include "tests/unit/alarms/patient.h"
#include "tests/unit/unit.h"

static bool sounds(const patient *bed, pw_alarm_kind kind)
{
    return pw_alarm_engine_sounds(&bed->engine, &bed->engine.alarms[kind]);
}

static pw_alarm_state state_of(const patient *bed, pw_alarm_kind kind)
{
    return bed->engine.alarms[kind].state;
}

static void set_condition(patient *bed, pw_alarm_kind kind, bool holds)
{
    bed->conditions[kind] = pw_truth_of(holds);
    patient_wait(bed, 0.25);
}

static void pull_probe(patient *bed)
{
    bed->readings[PW_METRIC_SPO2] = pw_reading_withheld(PW_REASON_PROBE_OFF);
    bed->readings[PW_METRIC_PULSE_RATE] = pw_reading_withheld(PW_REASON_PROBE_OFF);
    set_condition(bed, PW_ALARM_PROBE_OFF, true);
}

static void begin_with_spo2(patient *bed, float spo2)
{
    patient_init(bed);
    patient_show(bed, PW_METRIC_SPO2, spo2);
    assert_true(isfinite(patient_time_to_raise(bed, SPO2_LOW)));
}

static void a_latching_alarm_outlasts_its_cause_until_it_is_acknowledged(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    set_condition(&bed, PW_ALARM_CYANOSIS, true);
    set_condition(&bed, PW_ALARM_CYANOSIS, false);
    patient_wait(&bed, 3600);
    assert_int_equal(state_of(&bed, PW_ALARM_CYANOSIS), PW_ALARM_STATE_LATCHED);
    assert_true(sounds(&bed, PW_ALARM_CYANOSIS));
    pw_alarm_engine_acknowledge(&bed.engine, PW_ALARM_CYANOSIS);
    assert_int_equal(state_of(&bed, PW_ALARM_CYANOSIS), PW_ALARM_STATE_INACTIVE);
}

static void an_acknowledged_alarm_sounds_again_if_it_lingers(void **state)
{
    (void)state;
    patient bed;
    begin_with_spo2(&bed, 87);
    pw_alarm_engine_acknowledge(&bed.engine, SPO2_LOW);
    patient_wait(&bed, 299);
    assert_int_equal(state_of(&bed, SPO2_LOW), PW_ALARM_STATE_ACTIVE);
    assert_false(sounds(&bed, SPO2_LOW));
    patient_wait(&bed, 1);
    assert_true(sounds(&bed, SPO2_LOW));
}

static void an_acknowledged_alarm_sounds_again_if_its_value_falls_away(void **state)
{
    (void)state;
    patient bed;
    begin_with_spo2(&bed, 88);
    pw_alarm_engine_acknowledge(&bed.engine, SPO2_LOW);
    patient_show(&bed, PW_METRIC_SPO2, 84);
    patient_wait(&bed, 10);
    assert_false(sounds(&bed, SPO2_LOW));
    patient_show(&bed, PW_METRIC_SPO2, 83);
    patient_wait(&bed, 0.25);
    assert_true(sounds(&bed, SPO2_LOW));
}

static void a_pause_ends_by_itself_or_with_a_new_high_alarm(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    pw_alarm_engine_pause(&bed.engine, true);
    set_condition(&bed, PW_ALARM_CUFF_FAULT, true);
    patient_wait(&bed, 119.5);
    assert_false(sounds(&bed, PW_ALARM_CUFF_FAULT));
    patient_wait(&bed, 0.25);
    assert_true(sounds(&bed, PW_ALARM_CUFF_FAULT));

    pw_alarm_engine_pause(&bed.engine, true);
    set_condition(&bed, PW_ALARM_PULSE_LOST, true);
    assert_true(sounds(&bed, PW_ALARM_PULSE_LOST));
    pw_alarm_engine_pause(&bed.engine, true);
    patient_wait(&bed, 60);
    assert_false(sounds(&bed, PW_ALARM_PULSE_LOST));
}

static void a_lost_probe_suppresses_what_it_would_fake_and_nothing_else(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    pull_probe(&bed);
    bed.conditions[PW_ALARM_PULSE_LOST] = PW_TRUE;
    bed.conditions[PW_ALARM_CYANOSIS] = PW_TRUE;
    patient_show(&bed, PW_METRIC_BP_MEAN, 40);
    patient_wait(&bed, 60);
    assert_false(sounds(&bed, PW_ALARM_PULSE_LOST) || sounds(&bed, SPO2_LOW));
    assert_true(sounds(&bed, PW_ALARM_CYANOSIS));
    assert_true(sounds(&bed, pw_alarm_for_limit(PW_METRIC_BP_MEAN, PW_SIDE_LOW)));
}

static void a_lost_probe_never_replaces_a_more_urgent_alarm(void **state)
{
    (void)state;
    patient bed;
    begin_with_spo2(&bed, 86);
    pull_probe(&bed);
    assert_int_equal(state_of(&bed, SPO2_LOW), PW_ALARM_STATE_INACTIVE);

    begin_with_spo2(&bed, 70);
    set_condition(&bed, PW_ALARM_PULSE_LOST, true);
    pull_probe(&bed);
    patient_wait(&bed, 600);
    assert_true(sounds(&bed, SPO2_LOW) && sounds(&bed, PW_ALARM_PULSE_LOST));
}

static void an_alarm_whose_value_is_lost_sounds_until_the_value_is_seen_to_be_good(void **state)
{
    (void)state;
    patient bed;
    begin_with_spo2(&bed, 86);
    bed.readings[PW_METRIC_SPO2] = pw_reading_withheld(PW_REASON_POOR_SIGNAL);
    patient_wait(&bed, 600);
    assert_int_equal(state_of(&bed, SPO2_LOW), PW_ALARM_STATE_LATCHED);
    patient_show(&bed, PW_METRIC_SPO2, 96);
    patient_wait(&bed, 3);
    assert_int_equal(state_of(&bed, SPO2_LOW), PW_ALARM_STATE_INACTIVE);
}

static void standby_keeps_only_what_could_harm_or_hide_the_patient(void **state)
{
    (void)state;
    patient bed;
    begin_with_spo2(&bed, 70);
    pw_alarm_engine_set_standby(&bed.engine, true);
    bed.conditions[PW_ALARM_PROBE_OFF] = PW_TRUE;
    bed.conditions[PW_ALARM_GATEWAY_OFFLINE] = PW_TRUE;
    set_condition(&bed, PW_ALARM_CYANOSIS, true);
    assert_false(sounds(&bed, SPO2_LOW) || sounds(&bed, PW_ALARM_PROBE_OFF));
    assert_true(sounds(&bed, PW_ALARM_GATEWAY_OFFLINE) && sounds(&bed, PW_ALARM_CYANOSIS));
    pw_alarm_engine_set_standby(&bed.engine, false);
    assert_near(patient_time_to_raise(&bed, SPO2_LOW), 0.25, 0);
}

/* Seconds until the alarm reaches the tier, with every receipt sent or none. */
static double time_to_tier(pw_coverage coverage, bool receipts, pw_tier tier)
{
    patient bed;
    patient_init(&bed);
    set_condition(&bed, PW_ALARM_PULSE_LOST, true);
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
    assert_int_equal(state_of(&bed, SPO2_LOW), PW_ALARM_STATE_ACTIVE);
    assert_false(sounds(&bed, SPO2_LOW));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_latching_alarm_outlasts_its_cause_until_it_is_acknowledged),
        cmocka_unit_test(an_acknowledged_alarm_sounds_again_if_it_lingers),
        cmocka_unit_test(an_acknowledged_alarm_sounds_again_if_its_value_falls_away),
        cmocka_unit_test(a_pause_ends_by_itself_or_with_a_new_high_alarm),
        cmocka_unit_test(a_lost_probe_suppresses_what_it_would_fake_and_nothing_else),
        cmocka_unit_test(a_lost_probe_never_replaces_a_more_urgent_alarm),
        cmocka_unit_test(an_alarm_whose_value_is_lost_sounds_until_the_value_is_seen_to_be_good),
        cmocka_unit_test(standby_keeps_only_what_could_harm_or_hide_the_patient),
        cmocka_unit_test(escalation_waits_only_for_someone_who_has_the_alarm),
        cmocka_unit_test(a_restored_alarm_stays_acknowledged_while_the_pipeline_warms_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
