#include "tests/unit/alarms/patient.h"

#include "tests/unit/unit.h"

static void on_change(void *context, const pw_alarm *alarm, pw_alarm_change change)
{
    patient *self = context;
    const pw_alarm *before = &self->announced[alarm->kind];
    bool begins = change == PW_ALARM_CHANGE_RAISED || change == PW_ALARM_CHANGE_RESTORED;
    bool returns = change == PW_ALARM_CHANGE_RETURNED;
    if (change != PW_ALARM_CHANGE_RESTORED) {
        assert_int_equal(before->state == PW_ALARM_STATE_INACTIVE, begins || returns);
    }
    assert_int_equal(alarm->state == PW_ALARM_STATE_INACTIVE, change == PW_ALARM_CHANGE_CLEARED);
    if (!begins) {
        assert_true(alarm->priority >= before->priority);
        assert_int_equal(alarm->raised_ms, before->raised_ms);
        assert_int_equal(alarm->run_count,
                         before->run_count + (returns || change == PW_ALARM_CHANGE_RECURRED));
    }
    self->announced[alarm->kind] = *alarm;
    self->changes[alarm->kind][change]++;
}

void patient_init(patient *self)
{
    *self = (patient){0};
    pw_alarm_engine_init(&self->engine, PW_PROFILE_ADULT, on_change, self);
    patient_show(self, PW_METRIC_SPO2, 97);
    patient_show(self, PW_METRIC_PULSE_RATE, 70);
    patient_wait(self, 1);
}

void patient_show(patient *self, pw_metric metric, float value)
{
    self->readings[metric] = pw_reading_shown(value);
}

void patient_wait(patient *self, double seconds)
{
    for (int64_t end_ms = self->now_ms + (int64_t)(seconds * 1000); self->now_ms < end_ms;) {
        self->now_ms += STEP_MS;
        pw_alarm_engine_step(&self->engine, self->now_ms, self->readings, self->conditions);
    }
}

static double time_until(patient *self, pw_alarm_kind kind, bool active)
{
    int64_t start_ms = self->now_ms;
    while ((self->engine.alarms[kind].state == PW_ALARM_STATE_ACTIVE) != active) {
        if (self->now_ms - start_ms > 600000) {
            return INFINITY;
        }
        patient_wait(self, STEP_MS / 1000.0);
    }
    return (double)(self->now_ms - start_ms) / 1000;
}

double patient_time_to_raise(patient *self, pw_alarm_kind kind)
{
    return time_until(self, kind, true);
}

double patient_time_to_end(patient *self, pw_alarm_kind kind)
{
    return time_until(self, kind, false);
}

bool patient_sounds(const patient *self, pw_alarm_kind kind)
{
    return pw_alarm_engine_sounds(&self->engine, &self->engine.alarms[kind]);
}

pw_alarm_state patient_state(const patient *self, pw_alarm_kind kind)
{
    return self->engine.alarms[kind].state;
}

void patient_set(patient *self, pw_alarm_kind kind, bool holds)
{
    self->conditions[kind] = pw_truth_of(holds);
    patient_wait(self, 0.25);
}

void patient_pull_probe(patient *self)
{
    self->readings[PW_METRIC_SPO2] = pw_reading_withheld(PW_REASON_PROBE_OFF);
    self->readings[PW_METRIC_PULSE_RATE] = pw_reading_withheld(PW_REASON_PROBE_OFF);
    self->conditions[PW_ALARM_PULSE_LOST] = PW_UNKNOWN;
    patient_set(self, PW_ALARM_PROBE_OFF, true);
}

void patient_init_desaturated(patient *self, float spo2)
{
    patient_init(self);
    patient_show(self, PW_METRIC_SPO2, spo2);
    assert_true(isfinite(patient_time_to_raise(self, SPO2_LOW)));
}
