/* An engine with a clock, and a patient whose readings and conditions a test sets. */
#ifndef PW_TESTS_UNIT_ALARMS_PATIENT_H
#define PW_TESTS_UNIT_ALARMS_PATIENT_H

#include "algorithms/alarms/engine.h"

#define SPO2_LOW pw_alarm_for_limit(PW_METRIC_SPO2, PW_SIDE_LOW)
#define PULSE_LOW pw_alarm_for_limit(PW_METRIC_PULSE_RATE, PW_SIDE_LOW)
#define PULSE_HIGH pw_alarm_for_limit(PW_METRIC_PULSE_RATE, PW_SIDE_HIGH)

enum {
    STEP_MS = 250
};

typedef struct {
    pw_alarm_engine engine;
    int64_t now_ms;
    pw_reading readings[PW_METRIC_COUNT];
    pw_truth conditions[PW_CONDITION_COUNT];
    int changes[PW_ALARM_KIND_COUNT][PW_ALARM_CHANGE_COUNT]; /* how often each was announced */
    pw_alarm announced[PW_ALARM_KIND_COUNT];                 /* as it last was */
} patient;

/* A well adult. Each change that is announced is checked against the life of an alarm. */
void patient_init(patient *self);

/* One whose low SpO₂ has just raised its alarm. */
void patient_init_desaturated(patient *self, float spo2);

void patient_show(patient *self, pw_metric metric, float value);
void patient_wait(patient *self, double seconds);

/* These two take one step. */
void patient_set(patient *self, pw_alarm_kind kind, bool holds);
void patient_pull_probe(patient *self);

bool patient_sounds(const patient *self, pw_alarm_kind kind);
pw_alarm_state patient_state(const patient *self, pw_alarm_kind kind);

/* Seconds until the alarm is active, or until it is not; INFINITY if ten minutes do not do it. */
double patient_time_to_raise(patient *self, pw_alarm_kind kind);
double patient_time_to_end(patient *self, pw_alarm_kind kind);

#endif
