/* A restless day through the pipeline and the alarm engine, against plain thresholds. */
#include <math.h>
#include <stdio.h>

#include "algorithms/alarms/engine.h"
#include "tests/accuracy/simulated/bench.h"
#include "tests/accuracy/simulated/study.h"

enum {
    HOUR_S = 3600,
    /* A desaturation is sustained once the truth has been at or under SUSTAINED_PCT this long. */
    SUSTAINED_S = 30,
    SUSTAINED_PCT = 88,
};

typedef struct {
    unsigned plain;
    unsigned raised;
    unsigned sustained;
    unsigned missed;
    double longest_wait_s; /* from the truth reaching SUSTAINED_PCT */
} tally;

typedef struct {
    const pw_study *study;
    pw_trial trial;
    pw_bench *bench;
    pw_alarm_engine engine;
    bool plain[PW_ALARM_KIND_COUNT]; /* what a monitor with no delay or hysteresis would sound */
    double low_since_s;              /* NAN unless the patient is truly desaturated */
    double alarmed_s;                /* NAN until that has an alarm */
    tally *total;
} watch;

static void on_change(void *context, const pw_alarm *alarm, pw_alarm_change change)
{
    (void)alarm;
    ((tally *)context)->raised += change == PW_ALARM_CHANGE_RAISED;
}

/* It sees the same readings and conditions once a second. A withheld value changes nothing. */
static void judge_plainly(watch *self)
{
    const pw_findings *findings = &self->bench->findings;
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        const pw_alarm_info *info = pw_alarm_describe(kind);
        bool sounds = info->is_limit ? self->plain[kind] : findings->conditions[kind] == PW_TRUE;
        if (info->is_limit && findings->readings[info->metric].shown) {
            float value = pw_metric_round(info->metric, findings->readings[info->metric].value);
            pw_limits limits = self->engine.limits[info->metric];
            sounds = info->side == PW_SIDE_LOW ? value < limits.low : value > limits.high;
        }
        self->total->plain += sounds && !self->plain[kind];
        self->plain[kind] = sounds;
    }
}

/* The alarm must come while the patient is still at or under SUSTAINED_PCT. */
static void follow_truth(watch *self)
{
    double now_s = self->bench->time_s;
    if (self->bench->simulator.patient.now.arterial_so2_pct <= SUSTAINED_PCT) {
        self->low_since_s = fmin(self->low_since_s, now_s);
        pw_alarm_kind spo2_low = pw_alarm_for_limit(PW_METRIC_SPO2, PW_SIDE_LOW);
        if (self->engine.alarms[spo2_low].state == PW_ALARM_STATE_ACTIVE) {
            self->alarmed_s = fmin(self->alarmed_s, now_s);
        }
        return;
    }
    if (now_s - self->low_since_s >= SUSTAINED_S) {
        tally *total = self->total;
        total->sustained++;
        total->longest_wait_s = fmax(total->longest_wait_s, self->alarmed_s - self->low_since_s);
        if (isnan(self->alarmed_s)) {
            total->missed++;
            pw_trial_remark(&self->trial, self->study, "missed from %g to %g s", self->low_since_s,
                            now_s);
        }
    }
    self->low_since_s = self->alarmed_s = NAN;
}

static void run_for(watch *self, float least_s, float most_s)
{
    pw_bench *bench = self->bench;
    double until_s = bench->time_s + pw_random_between(&self->trial.rng, least_s, most_s);
    while (pw_bench_run(bench, until_s)) {
        pw_alarm_engine_step(&self->engine, llround(bench->time_s * 1000), bench->findings.readings,
                             bench->findings.conditions);
        if (bench->findings.sequence % PW_FRAMES_PER_S == 0) {
            judge_plainly(self);
        }
        follow_truth(self);
    }
}

/* Of twenty episodes, eight are movement, eleven brief dips and one a long desaturation. */
static void live_episode(watch *self)
{
    pw_random_source *rng = &self->trial.rng;
    pw_physiology *aim = &self->bench->simulator.patient.aim;
    size_t lot = pw_random_pick(rng, 20);
    if (lot < 8 || pw_random_pick(rng, 4) == 0) {
        aim->movement = pw_random_between(rng, 0.5F, 2);
    }
    if (lot < 8) {
        run_for(self, 10, 60);
    } else if (lot < 19) {
        aim->arterial_so2_pct = pw_random_between(rng, 83, 88);
        run_for(self, 8, 20);
    } else {
        aim->arterial_so2_pct = pw_random_between(rng, 76, 87);
        run_for(self, 60, 180);
    }
    pw_event_happen(PW_EVENT_RECOVER, &self->bench->simulator);
}

void pw_measure_day(pw_study *study)
{
    printf("Day: %u patients for an hour each, with movement and dips\n", study->hours);
    tally total = {0};
    for (size_t i = 0; i < study->hours; i++) {
        watch self = {.study = study, .low_since_s = NAN, .alarmed_s = NAN, .total = &total};
        pw_trial_begin(&self.trial, study, i);
        self.bench = pw_bench_create(&self.trial.options, false);
        pw_alarm_engine_init(&self.engine, PW_PROFILE_ADULT, on_change, &total);
        run_for(&self, 60, 60);
        while (self.bench->time_s < HOUR_S) {
            live_episode(&self);
            run_for(&self, 30, 210);
        }
        pw_bench_destroy(self.bench);
    }
    pw_study_note("Alarms by plain thresholds", total.plain);
    pw_study_note("Alarms by the engine", total.raised);
    pw_study_at_least(study, "Fewer alarms, %", 100 - 100.0 * total.raised / total.plain, 70);
    pw_study_note("Sustained desaturations", total.sustained);
    pw_study_at_most(study, "Of those, missed", total.missed, 0);
    pw_study_note("Longest wait for the alarm, s", total.longest_wait_s);
}
