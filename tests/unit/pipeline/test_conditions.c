/* Conditions are false only when the signal shows it, and a lost function says so in 15 s. */
#include "support/macros.h"
#include "tests/unit/pipeline/rig.h"
#include "tests/unit/unit.h"

static pipeline_rig *settled(unsigned fitted)
{
    pipeline_rig *rig = rig_begin(1, fitted);
    rig_run(rig, 30);
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        assert_false(rig->was[kind][PW_TRUE]);
    }
    return rig;
}

static void nothing_is_known_of_the_patient_at_first_and_all_of_it_soon(void **state)
{
    (void)state;
    pipeline_rig *rig = rig_begin(1, RIG_ALL);
    rig_run(rig, 2);
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        assert_true(pw_alarm_describe(kind)->technical || !rig->was[kind][PW_FALSE]);
    }
    assert_never(rig, PROBE_OFF, PW_FALSE);
    assert_never(rig, AIR_LEAK, PW_UNKNOWN);
    rig_run(rig, 13);
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        bool relayed = kind == PW_ALARM_MONITOR_ADVISORY || kind == PW_ALARM_MONITOR_CAUTION ||
                       kind == PW_ALARM_MONITOR_WARNING;
        bool unseen = kind == PW_ALARM_CYANOSIS || kind == PW_ALARM_IRREGULAR_RHYTHM || relayed;
        assert_true(unseen || rig->findings.conditions[kind] == PW_FALSE);
    }
    rig_run(rig, 60);
    assert_is(rig, IRREGULAR_RHYTHM, PW_FALSE);
    assert_is(rig, CYANOSIS, PW_UNKNOWN);
}

static void no_standing_condition_is_false_after_a_hole_until_it_ends(void **state)
{
    (void)state;
    static const struct {
        pw_event event;
        pw_alarm_kind kind;
    } CASES[] = {
        {PW_EVENT_PULSE_LOST, PW_ALARM_ASYSTOLE},
        {PW_EVENT_PULSE_LOST, PW_ALARM_ARTERIAL_PULSE_LOST},
        {PW_EVENT_VENTRICULAR_FIBRILLATION, PW_ALARM_VENTRICULAR_FIBRILLATION},
        {PW_EVENT_VENTRICULAR_TACHYCARDIA, PW_ALARM_VENTRICULAR_TACHYCARDIA},
        {PW_EVENT_BRADYCARDIA, PW_ALARM_BRADYCARDIA},
        {PW_EVENT_TACHYCARDIA, PW_ALARM_TACHYCARDIA},
        {PW_EVENT_LEADS_OFF, PW_ALARM_LEADS_OFF},
        {PW_EVENT_PROBE_OFF, PW_ALARM_PROBE_OFF},
        {PW_EVENT_LINE_UNPLUGGED, PW_ALARM_LINE_UNREADABLE},
    };
    for (size_t i = 0; i < PW_COUNT_OF(CASES); i++) {
        pw_alarm_kind kind = CASES[i].kind;
        pipeline_rig *rig = settled(RIG_ALL);
        pw_event_happen(CASES[i].event, &rig->simulator);
        rig_run(rig, 40);
        rig_drop_link(rig, 10);
        rig_run(rig, 20);
        if (rig->was[kind][PW_FALSE] || rig->findings.conditions[kind] != PW_TRUE) {
            fail_msg("%s did not outlast the hole", pw_alarm_describe(kind)->name);
        }
        pw_event_happen(PW_EVENT_RECOVER, &rig->simulator);
        rig_run(rig, 20);
        assert_int_equal(rig->findings.conditions[kind], PW_FALSE);
    }
}

static void taking_the_sensors_off_is_no_recovery(void **state)
{
    (void)state;
    pipeline_rig *rig = settled(RIG_ALL);
    pw_event_happen(PW_EVENT_PULSE_LOST, &rig->simulator);
    rig->breath_depth = 0;
    rig_run(rig, 30);
    pw_event_happen(PW_EVENT_LEADS_OFF, &rig->simulator);
    pw_event_happen(PW_EVENT_PROBE_OFF, &rig->simulator);
    rig_force(rig, RIG_LINE, 0, 0.2f);
    rig_force(rig, RIG_RESP, NAN, 0);
    rig_run(rig, 30);
    assert_never(rig, ASYSTOLE, PW_FALSE);
    assert_never(rig, PULSE_LOST, PW_FALSE);
    assert_never(rig, ARTERIAL_PULSE_LOST, PW_FALSE);
    assert_never(rig, APNOEA, PW_FALSE);
    assert_is(rig, VENTRICULAR_FIBRILLATION, PW_UNKNOWN);
}

static void any_one_channel_that_is_missing_or_dead_is_reported(void **state)
{
    (void)state;
    static const struct {
        rig_channel channel;
        pw_alarm_kind kind;
    } CASES[] = {
        {RIG_RED, PW_ALARM_CHANNEL_LOST},
        {RIG_LINE, PW_ALARM_LINE_UNREADABLE},
        {RIG_RESP, PW_ALARM_BREATHING_LOST},
    };
    for (size_t i = 0; i < 2 * PW_COUNT_OF(CASES); i++) {
        pipeline_rig *rig = settled(RIG_ALL);
        rig_channel channel = CASES[i / 2].channel;
        rig_force(rig, channel, i % 2 == 0 ? NAN : rig->buffer.values[channel][0], 0);
        rig_run(rig, 14.5);
        assert_int_equal(rig->findings.conditions[CASES[i / 2].kind], PW_TRUE);
        rig->forced[channel].on = false;
        rig_run(rig, 10);
        assert_int_equal(rig->findings.conditions[CASES[i / 2].kind], PW_FALSE);
    }
}

static void one_lead_may_be_quiet_but_not_all(void **state)
{
    (void)state;
    pipeline_rig *rig = settled(RIG_ALL);
    rig_force(rig, RIG_LEAD_V, NAN, 0);
    rig_run(rig, 20);
    assert_never(rig, LEADS_OFF, PW_TRUE);
    assert_never(rig, CHANNEL_LOST, PW_TRUE);
    rig_force(rig, RIG_LEAD_II, 0, 0);
    rig_run(rig, 10);
    assert_is(rig, LEADS_OFF, PW_TRUE);
}

static void a_collapse_in_the_only_sensor_is_an_arrest(void **state)
{
    (void)state;
    const float noises_mmhg[] = {0, 0.3f, 2};
    for (size_t i = 0; i < PW_COUNT_OF(noises_mmhg); i++) {
        pipeline_rig *rig = settled(1 << RIG_LINE);
        rig_force(rig, RIG_LINE, 15, noises_mmhg[i]);
        rig_run(rig, 7);
        assert_is(rig, ARTERIAL_PULSE_LOST, PW_TRUE);
        rig_run(rig, 30);
        assert_never(rig, ARTERIAL_PULSE_LOST, PW_FALSE);
        assert_never(rig, LINE_UNREADABLE, PW_TRUE);
    }
}

static void a_flush_a_zeroing_and_a_blood_draw_are_no_arrest(void **state)
{
    (void)state;
    static const struct {
        unsigned fitted;
        float mmhg;
    } CASES[] = {{0, 300}, {0, 0}, {0, 95}, {RIG_PROBE, 15}};
    for (size_t i = 0; i < PW_COUNT_OF(CASES); i++) {
        pipeline_rig *rig = settled(1 << RIG_LINE | CASES[i].fitted);
        rig_force(rig, RIG_LINE, CASES[i].mmhg, 0.3f);
        rig_run(rig, 14.75);
        assert_is(rig, LINE_UNREADABLE, PW_TRUE);
        assert_never(rig, ARTERIAL_PULSE_LOST, PW_TRUE);
    }
}

static void the_patients_own_extreme_rates_are_obeyed(void **state)
{
    (void)state;
    pipeline_rig *rig = settled(RIG_ALL);
    rig->settings.extreme_rates = (pw_limits){40, 180};
    pw_event_happen(PW_EVENT_TACHYCARDIA, &rig->simulator);
    rig_run(rig, 40);
    assert_never(rig, TACHYCARDIA, PW_TRUE);
    rig->settings.extreme_rates = (pw_limits){0};
    rig_run(rig, 1);
    assert_is(rig, TACHYCARDIA, PW_TRUE);
}

static void a_rate_just_inside_an_extreme_limit_is_not_extreme(void **state)
{
    (void)state;
    pipeline_rig *rig = settled(RIG_ALL);
    pw_patient *patient = &rig->simulator.patient;
    patient->breath_effects.interval = 0;
    const float rates_per_min[] = {150, 90};
    for (size_t i = 0; i < PW_COUNT_OF(rates_per_min); i++) {
        patient->aim.pulse_per_min = rates_per_min[i];
        rig->settings.extreme_rates = (pw_limits){20, 250};
        rig_run(rig, 90);
        float shown = roundf(rig->findings.readings[PW_METRIC_HEART_RATE].value);
        rig->settings.extreme_rates = (pw_limits){shown - 3, shown + 3};
        rig_run(rig, 2);
        assert_never(rig, BRADYCARDIA, PW_TRUE);
        assert_never(rig, TACHYCARDIA, PW_TRUE);
        rig->settings.extreme_rates = (pw_limits){shown + 3, shown - 3};
        rig_run(rig, 1);
        assert_is(rig, BRADYCARDIA, PW_TRUE);
        assert_is(rig, TACHYCARDIA, PW_TRUE);
    }
}

static void a_flat_breathing_wave_is_one_alarm_at_a_time(void **state)
{
    (void)state;
    pipeline_rig *rig = settled(RIG_ALL);
    rig_force(rig, RIG_RESP, 0, 0);
    rig_run(rig, 14);
    assert_is(rig, BREATHING_LOST, PW_TRUE);
    assert_never(rig, APNOEA, PW_TRUE);
    rig_run(rig, 10);
    assert_is(rig, APNOEA, PW_TRUE);
    assert_is(rig, BREATHING_LOST, PW_FALSE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_is_known_of_the_patient_at_first_and_all_of_it_soon),
        cmocka_unit_test(no_standing_condition_is_false_after_a_hole_until_it_ends),
        cmocka_unit_test(taking_the_sensors_off_is_no_recovery),
        cmocka_unit_test(any_one_channel_that_is_missing_or_dead_is_reported),
        cmocka_unit_test(one_lead_may_be_quiet_but_not_all),
        cmocka_unit_test(a_collapse_in_the_only_sensor_is_an_arrest),
        cmocka_unit_test(a_flush_a_zeroing_and_a_blood_draw_are_no_arrest),
        cmocka_unit_test(the_patients_own_extreme_rates_are_obeyed),
        cmocka_unit_test(a_rate_just_inside_an_extreme_limit_is_not_extreme),
        cmocka_unit_test(a_flat_breathing_wave_is_one_alarm_at_a_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
