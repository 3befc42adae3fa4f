/* One slow or fast heart is one alarm, and never none. */
#include <stdlib.h>

#include "support/macros.h"
#include "tests/unit/alarms/patient.h"
#include "tests/unit/unit.h"

#define HEART_LOW pw_alarm_for_limit(PW_METRIC_HEART_RATE, PW_SIDE_LOW)

static void beat(patient *bed, float heart, float pulse)
{
    patient_show(bed, PW_METRIC_HEART_RATE, heart);
    patient_show(bed, PW_METRIC_PULSE_RATE, pulse);
}

static void withhold(patient *bed, pw_reason heart, pw_reason pulse)
{
    bed->readings[PW_METRIC_HEART_RATE] = pw_reading_withheld(heart);
    bed->readings[PW_METRIC_PULSE_RATE] = pw_reading_withheld(pulse);
}

static int count_listed(const patient *bed)
{
    int count = 0;
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        count += bed->engine.alarms[kind].state != PW_ALARM_STATE_INACTIVE;
    }
    return count;
}

static void assert_only(const patient *bed, pw_alarm_kind kind)
{
    assert_true(pw_alarm_engine_sounds(&bed->engine, &bed->engine.alarms[kind]));
    assert_int_equal(count_listed(bed), 1);
}

static void start_bradycardia(patient *bed)
{
    patient_init(bed);
    beat(bed, 36, 36);
    bed->conditions[PW_ALARM_BRADYCARDIA] = PW_TRUE;
    patient_wait(bed, 30);
    assert_only(bed, PW_ALARM_BRADYCARDIA);
}

static void the_first_rate_to_alarm_speaks_for_both_until_the_rhythm_does(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    beat(&bed, 45, 47);
    patient_wait(&bed, 60);
    assert_only(&bed, HEART_LOW);

    pw_alarm_engine_acknowledge(&bed.engine, HEART_LOW);
    bed.conditions[PW_ALARM_BRADYCARDIA] = PW_TRUE;
    patient_wait(&bed, 0.25);
    assert_only(&bed, PW_ALARM_BRADYCARDIA);

    bed.conditions[PW_ALARM_BRADYCARDIA] = PW_FALSE;
    patient_wait(&bed, 0.25);
    assert_only(&bed, PULSE_LOW);
}

static void a_pulse_that_lags_a_recovery_raises_nothing(void **state)
{
    (void)state;
    patient bed;
    start_bradycardia(&bed);
    bed.conditions[PW_ALARM_BRADYCARDIA] = PW_FALSE;
    beat(&bed, 70, 36);
    patient_wait(&bed, 8);
    beat(&bed, 70, 70);
    patient_wait(&bed, 30);
    assert_int_equal(bed.changes[PULSE_LOW][PW_ALARM_CHANGE_RAISED], 0);
}

static void a_pulse_far_below_the_heart_has_its_own_alarm(void **state)
{
    (void)state;
    patient bed;
    start_bradycardia(&bed);
    beat(&bed, 39, 22);
    assert_near(patient_time_to_raise(&bed, PULSE_LOW), 10, 0.5);

    patient_init(&bed);
    beat(&bed, 80, 40);
    assert_near(patient_time_to_raise(&bed, PULSE_LOW), 5, 0.5);
}

static void a_slow_heart_that_goes_out_of_sight_still_alarms(void **state)
{
    (void)state;
    patient bed;
    start_bradycardia(&bed);
    withhold(&bed, PW_REASON_POOR_SIGNAL, PW_REASON_POOR_SIGNAL);
    patient_wait(&bed, 5);
    bed.conditions[PW_ALARM_BRADYCARDIA] = PW_FALSE;
    patient_wait(&bed, 0.25);
    assert_only(&bed, PULSE_LOW);
    assert_near(bed.engine.alarms[PULSE_LOW].value, 36, 0);
}

static void a_slow_heart_that_stops_is_asystole_alone(void **state)
{
    (void)state;
    patient bed;
    start_bradycardia(&bed);
    withhold(&bed, PW_REASON_NO_HEARTBEAT, PW_REASON_NO_PULSE);
    bed.conditions[PW_ALARM_BRADYCARDIA] = PW_FALSE;
    bed.conditions[PW_ALARM_ASYSTOLE] = PW_TRUE;
    patient_wait(&bed, 90);
    assert_only(&bed, PW_ALARM_ASYSTOLE);
}

static void a_latched_run_does_not_hide_a_heart_that_is_still_fast(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    beat(&bed, 170, 170);
    bed.conditions[PW_ALARM_TACHYCARDIA] = PW_FALSE;
    bed.conditions[PW_ALARM_VENTRICULAR_TACHYCARDIA] = PW_TRUE;
    patient_wait(&bed, 30);
    assert_only(&bed, PW_ALARM_VENTRICULAR_TACHYCARDIA);
    bed.conditions[PW_ALARM_VENTRICULAR_TACHYCARDIA] = PW_FALSE;
    assert_near(patient_time_to_raise(&bed, PULSE_HIGH), 0.25, 0);
}

static void fibrillation_speaks_for_a_fast_and_uneven_heart_while_it_lasts(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    bed.conditions[PW_ALARM_TACHYCARDIA] = PW_TRUE;
    patient_wait(&bed, 1);
    bed.conditions[PW_ALARM_VENTRICULAR_FIBRILLATION] = PW_TRUE;
    bed.conditions[PW_ALARM_IRREGULAR_RHYTHM] = PW_TRUE;
    patient_wait(&bed, 0.25);
    assert_only(&bed, PW_ALARM_VENTRICULAR_FIBRILLATION);

    bed.conditions[PW_ALARM_VENTRICULAR_FIBRILLATION] = PW_FALSE;
    patient_wait(&bed, 0.25);
    assert_int_equal(count_listed(&bed), 3);
}

static void change_at_random(patient *bed, unsigned short rng[3])
{
    static const pw_reason REASONS[] = {PW_REASON_POOR_SIGNAL, PW_REASON_PROBE_OFF};
    pw_metric metric = nrand48(rng) % 2 == 0 ? PW_METRIC_HEART_RATE : PW_METRIC_PULSE_RATE;
    long what = nrand48(rng) % 8;
    float rate = (float)(30 + nrand48(rng) % 30);
    if (what < 2) {
        bed->readings[metric] = pw_reading_withheld(REASONS[what]);
    } else if (what < 4) {
        patient_show(bed, metric, rate);
    } else if (what < 6) {
        beat(bed, rate, rate);
    } else {
        bed->conditions[PW_ALARM_BRADYCARDIA] = pw_truth_of(nrand48(rng) % 3 == 0);
    }
}

static bool is_slow(const patient *bed, pw_metric metric)
{
    return bed->readings[metric].shown && bed->readings[metric].value < 50;
}

static bool is_active(const patient *bed, pw_alarm_kind kind)
{
    return bed->engine.alarms[kind].state == PW_ALARM_STATE_ACTIVE;
}

/* Past the longest delay, a slow rate is without an alarm only while the other says it is over. */
static void a_rate_that_stays_slow_is_never_without_an_alarm(void **state)
{
    (void)state;
    static const pw_metric RATES[] = {PW_METRIC_HEART_RATE, PW_METRIC_PULSE_RATE};
    unsigned short rng[3] = {0, 0, 1};
    int slow_ms[2] = {0};
    int silent_ms = 0;
    patient bed;
    patient_init(&bed);
    for (int step = 0; step < 10 * 3600 * 1000 / STEP_MS; step++) {
        if (nrand48(rng) % 60 == 0) {
            change_at_random(&bed, rng);
        }
        patient_wait(&bed, STEP_MS / 1000.0);
        for (size_t i = 0; i < PW_COUNT_OF(RATES); i++) {
            slow_ms[i] = is_slow(&bed, RATES[i]) ? slow_ms[i] + STEP_MS : 0;
        }
        bool alarmed = is_active(&bed, HEART_LOW) || is_active(&bed, PULSE_LOW) ||
                       is_active(&bed, PW_ALARM_BRADYCARDIA);
        silent_ms =
            !alarmed && (slow_ms[0] > 30000 || slow_ms[1] > 30000) ? silent_ms + STEP_MS : 0;
        assert_in_range(silent_ms, 0, 10000);
        assert_true(alarmed || slow_ms[0] <= 30000 || slow_ms[1] <= 30000);
    }
    assert_true(bed.changes[HEART_LOW][PW_ALARM_CHANGE_RAISED] > 20);
    assert_true(bed.changes[PULSE_LOW][PW_ALARM_CHANGE_RAISED] > 20);
}

static void fibrillation_replaces_ventricular_tachycardia_even_when_that_is_latched(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    patient_set(&bed, PW_ALARM_VENTRICULAR_TACHYCARDIA, true);
    patient_set(&bed, PW_ALARM_VENTRICULAR_TACHYCARDIA, false);
    patient_set(&bed, PW_ALARM_VENTRICULAR_FIBRILLATION, true);
    assert_only(&bed, PW_ALARM_VENTRICULAR_FIBRILLATION);
}

static void an_acknowledged_alarm_never_replaces_a_high_one_that_sounds(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    patient_set(&bed, PW_ALARM_VENTRICULAR_TACHYCARDIA, true);
    pw_alarm_engine_restore(&bed.engine, &(pw_alarm){.kind = PW_ALARM_VENTRICULAR_FIBRILLATION,
                                                     .state = PW_ALARM_STATE_ACTIVE,
                                                     .priority = PW_PRIORITY_HIGH,
                                                     .acknowledged = true});
    patient_wait(&bed, 5);
    assert_true(patient_sounds(&bed, PW_ALARM_VENTRICULAR_TACHYCARDIA));
}

static void an_extreme_pulse_is_urgent_with_no_ecg(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    patient_show(&bed, PW_METRIC_PULSE_RATE, 32);
    assert_near(patient_time_to_raise(&bed, PW_ALARM_BRADYCARDIA), 2, 0);
    patient_pull_probe(&bed);
    patient_wait(&bed, 60);
    assert_true(patient_sounds(&bed, PW_ALARM_BRADYCARDIA));
    patient_show(&bed, PW_METRIC_PULSE_RATE, 150);
    assert_near(patient_time_to_raise(&bed, PW_ALARM_TACHYCARDIA), 2, 0);
    assert_near(patient_time_to_end(&bed, PW_ALARM_BRADYCARDIA), 1, 0);
    pw_alarm_engine_set_extreme_rates(&bed.engine, (pw_limits){40, 190});
    assert_near(patient_time_to_end(&bed, PW_ALARM_TACHYCARDIA), 3, 0);
}

static void a_pulse_neither_overrules_the_ecg_nor_ends_what_it_never_showed(void **state)
{
    (void)state;
    patient bed;
    patient_init(&bed);
    beat(&bed, 70, 35);
    assert_true(isinf(patient_time_to_raise(&bed, PW_ALARM_BRADYCARDIA)));

    beat(&bed, 170, 85);
    patient_set(&bed, PW_ALARM_TACHYCARDIA, true);
    bed.conditions[PW_ALARM_TACHYCARDIA] = PW_UNKNOWN;
    bed.readings[PW_METRIC_HEART_RATE] = pw_reading_withheld(PW_REASON_LEADS_OFF);
    assert_true(isinf(patient_time_to_end(&bed, PW_ALARM_TACHYCARDIA)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_rate_to_alarm_speaks_for_both_until_the_rhythm_does),
        cmocka_unit_test(a_pulse_that_lags_a_recovery_raises_nothing),
        cmocka_unit_test(a_pulse_far_below_the_heart_has_its_own_alarm),
        cmocka_unit_test(a_slow_heart_that_goes_out_of_sight_still_alarms),
        cmocka_unit_test(a_slow_heart_that_stops_is_asystole_alone),
        cmocka_unit_test(a_latched_run_does_not_hide_a_heart_that_is_still_fast),
        cmocka_unit_test(fibrillation_speaks_for_a_fast_and_uneven_heart_while_it_lasts),
        cmocka_unit_test(a_rate_that_stays_slow_is_never_without_an_alarm),
        cmocka_unit_test(fibrillation_replaces_ventricular_tachycardia_even_when_that_is_latched),
        cmocka_unit_test(an_acknowledged_alarm_never_replaces_a_high_one_that_sounds),
        cmocka_unit_test(an_extreme_pulse_is_urgent_with_no_ecg),
        cmocka_unit_test(a_pulse_neither_overrules_the_ecg_nor_ends_what_it_never_showed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
