/* What must hold after every step of seeded hours in which patient and staff act at random. */
#include <stdlib.h>
#include <string.h>

#include "support/macros.h"
#include "tests/unit/alarms/patient.h"
#include "tests/unit/unit.h"

enum {
    SEEDS = 40,
    STEPS = 3600 * 1000 / STEP_MS,
    STEPS_BETWEEN_ACTS = 40,
    /* The promises of docs/alarms.md. */
    LONGEST_DELAY_MS = 30000,
    LONGEST_SETTLING_MS = 15000,
    LONGEST_QUIET_MS = 900000,
    LONGEST_TO_EVERYONE_MS = 2 * 180000,
};

/* How long each of these has been so, without a break. */
typedef struct {
    int64_t beyond_ms;
    int64_t inside_ms;
    int64_t acknowledged_ms[PW_ALARM_KIND_COUNT];
    int64_t unescalated_ms[PW_ALARM_KIND_COUNT];
} timers;

typedef struct {
    patient bed;
    unsigned short rng[3];
    pw_coverage coverage;
    int64_t paused_ms;
    timers since;
} trial;

/* Few, so that they meet often. */
static const pw_alarm_kind CONDITIONS[] = {PW_ALARM_PROBE_OFF, PW_ALARM_PULSE_LOST,
                                           PW_ALARM_POOR_SIGNAL, PW_ALARM_CYANOSIS};

static unsigned roll(trial *self, size_t sides)
{
    return (unsigned)((size_t)nrand48(self->rng) % sides);
}

static void change_patient(trial *self)
{
    patient *bed = &self->bed;
    unsigned what = roll(self, 6);
    if (what < 3) {
        patient_show(bed, PW_METRIC_SPO2, (float)(76 + roll(self, 24)));
    } else if (what == 3) {
        bed->readings[PW_METRIC_SPO2] = pw_reading_withheld(roll(self, PW_REASON_COUNT));
    } else {
        bed->conditions[CONDITIONS[roll(self, PW_COUNT_OF(CONDITIONS))]] =
            (pw_truth)roll(self, PW_TRUE + 1);
    }
}

static void act_as_staff(trial *self)
{
    pw_alarm_engine *engine = &self->bed.engine;
    pw_alarm_kind kind =
        roll(self, 3) == 0 ? SPO2_LOW : CONDITIONS[roll(self, PW_COUNT_OF(CONDITIONS))];
    unsigned what = roll(self, 20);
    if (what < 4) {
        pw_alarm_engine_acknowledge(engine, kind);
    } else if (what < 11) {
        pw_alarm_engine_receive(engine, kind);
    } else if (what < 12) {
        pw_alarm_engine_change_nurse(engine);
    } else if (what < 13) {
        pw_alarm_engine_pass_on(engine, kind, self->coverage);
    } else if (what < 14) {
        self->paused_ms = self->bed.now_ms;
        pw_alarm_engine_pause(engine, true);
    } else if (what < 16) {
        self->coverage.has_console[what - 14] = roll(self, 4) != 0;
    } else if (what < 17) {
        pw_limits limits[PW_METRIC_COUNT];
        memcpy(limits, engine->limits, sizeof limits);
        limits[PW_METRIC_SPO2].low = (float)(85 + roll(self, 8));
        pw_alarm_engine_set_limits(engine, limits);
    } else {
        pw_alarm_engine_set_standby(engine, roll(self, 12) == 0);
    }
}

static int64_t count(int64_t *since_ms, bool holds)
{
    *since_ms = holds ? *since_ms + STEP_MS : 0;
    return *since_ms;
}

static void check_limit(trial *self)
{
    const pw_alarm_engine *engine = &self->bed.engine;
    const pw_alarm *alarm = &engine->alarms[SPO2_LOW];
    pw_reading spo2 = self->bed.readings[PW_METRIC_SPO2];
    float depth = engine->limits[PW_METRIC_SPO2].low - spo2.value;
    bool watched = spo2.shown && !engine->standby;
    if (count(&self->since.beyond_ms, watched && depth > 0) >= LONGEST_DELAY_MS) {
        assert_int_equal(alarm->state, PW_ALARM_STATE_ACTIVE);
    }
    if (count(&self->since.inside_ms, watched && depth <= 0) >= LONGEST_SETTLING_MS) {
        assert_int_equal(alarm->state, PW_ALARM_STATE_INACTIVE);
    }
    if (watched && depth > 10) {
        assert_true(alarm->state == PW_ALARM_STATE_ACTIVE && alarm->priority == PW_PRIORITY_HIGH);
    }
    if (alarm->state == PW_ALARM_STATE_ACTIVE && alarm->run_started_ms == self->bed.now_ms) {
        assert_true(watched && depth > 0);
    }
}

static void check_conditions(const patient *bed, const bool *was_active)
{
    for (size_t i = 0; i < PW_COUNT_OF(CONDITIONS); i++) {
        pw_alarm_kind kind = CONDITIONS[i];
        bool watched = !bed->engine.standby || kind == PW_ALARM_CYANOSIS;
        bool holds = bed->conditions[kind] == PW_UNKNOWN ? was_active[kind]
                                                         : bed->conditions[kind] == PW_TRUE;
        assert_int_equal(patient_state(bed, kind) == PW_ALARM_STATE_ACTIVE, holds && watched);
    }
    /* A high alarm outlasts any loss of its value. */
    if (was_active[SPO2_LOW] && !bed->readings[PW_METRIC_SPO2].shown &&
        bed->engine.alarms[SPO2_LOW].priority == PW_PRIORITY_HIGH) {
        assert_int_equal(patient_state(bed, SPO2_LOW), PW_ALARM_STATE_ACTIVE);
    }
    /* None has ever left the list unanswered. */
    const pw_alarm *cyanosis = &bed->announced[PW_ALARM_CYANOSIS];
    assert_true(cyanosis->run_count == 0 || cyanosis->state != PW_ALARM_STATE_INACTIVE ||
                cyanosis->acknowledged);
}

static void check_never_silent(trial *self, pw_alarm_kind kind)
{
    const pw_alarm_engine *engine = &self->bed.engine;
    const pw_alarm *alarm = &engine->alarms[kind];
    const pw_alarm *announced = &self->bed.announced[kind];
    assert_int_equal(announced->state, alarm->state);
    assert_int_equal(announced->acknowledged, alarm->acknowledged);
    assert_int_equal(announced->priority, alarm->priority);

    bool listed = alarm->state != PW_ALARM_STATE_INACTIVE;
    bool sounding = pw_alarm_engine_sounds(engine, alarm);
    if (listed && !sounding && !alarm->acknowledged) {
        assert_true(self->bed.now_ms - self->paused_ms < PW_AUDIO_PAUSE_MS);
    }
    assert_true(count(&self->since.acknowledged_ms[kind], listed && alarm->acknowledged) <=
                LONGEST_QUIET_MS);
    pw_tier tier = alarm->escalation.tier;
    bool waiting = sounding && tier < PW_TIER_EVERYONE;
    assert_true(!waiting || self->coverage.has_console[tier]);
    assert_true(count(&self->since.unescalated_ms[kind], waiting) <= LONGEST_TO_EVERYONE_MS);
}

static void the_promises_hold_whatever_happens(void **state)
{
    (void)state;
    int seen[PW_ALARM_CHANGE_COUNT] = {0};
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        trial self = {.rng = {0, 0, (unsigned short)seed}, .coverage = {{true, true}}};
        patient_init(&self.bed);
        for (int step = 0; step < STEPS; step++) {
            /* Later seeds are slower, so that the long timers run out too. */
            unsigned what = roll(&self, (size_t)STEPS_BETWEEN_ACTS * (1 + seed / 4U));
            if (what == 0) {
                change_patient(&self);
            } else if (what == 1) {
                act_as_staff(&self);
            }
            bool was_active[PW_ALARM_KIND_COUNT];
            for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
                was_active[kind] = patient_state(&self.bed, kind) == PW_ALARM_STATE_ACTIVE;
            }
            patient_wait(&self.bed, STEP_MS / 1000.0);
            pw_alarm_engine_escalate(&self.bed.engine, self.coverage);
            check_limit(&self);
            check_conditions(&self.bed, was_active);
            check_never_silent(&self, SPO2_LOW);
            for (size_t i = 0; i < PW_COUNT_OF(CONDITIONS); i++) {
                check_never_silent(&self, CONDITIONS[i]);
            }
        }
        for (pw_alarm_change change = 0; change < PW_ALARM_CHANGE_COUNT; change++) {
            seen[change] +=
                self.bed.changes[SPO2_LOW][change] + self.bed.changes[PW_ALARM_CYANOSIS][change];
        }
    }
    for (pw_alarm_change change = 0; change < PW_ALARM_CHANGE_COUNT; change++) {
        assert_true(seen[change] > 0 || change == PW_ALARM_CHANGE_RESTORED ||
                    change == PW_ALARM_CHANGE_REWORDED);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_promises_hold_whatever_happens)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
