#include "algorithms/alarms/unattended.h"

int64_t pw_alarm_runs_length_ms(const pw_alarm_run *runs, unsigned count)
{
    int64_t length_ms = 0;
    for (unsigned i = 0; i < count; i++) {
        length_ms += runs[i].ended_ms - runs[i].started_ms;
    }
    return length_ms;
}

static int64_t episode_end_ms(const pw_alarm *alarm)
{
    return alarm->ended_ms + (alarm->run_count < PW_UNATTENDED_MAX_RUNS ? PW_ALARM_REJOIN_MS : 0);
}

static void expect_end(pw_unattended *self, const pw_alarm *alarm)
{
    if (episode_end_ms(alarm) < self->next_end_ms) {
        self->next_end_ms = episode_end_ms(alarm);
    }
}

static void on_change(void *context, const pw_alarm *alarm, pw_alarm_change change)
{
    pw_unattended *self = context;
    if (change == PW_ALARM_CHANGE_LATCHED || change == PW_ALARM_CHANGE_CLEARED) {
        self->runs[alarm->kind][alarm->run_count - 1] =
            (pw_alarm_run){alarm->run_started_ms, alarm->ended_ms};
        expect_end(self, alarm);
    }
}

void pw_unattended_init(pw_unattended *self, pw_profile profile, pw_episode_listener *listener,
                        void *context)
{
    pw_alarm_engine_init(&self->engine, profile, on_change, self);
    self->listener = listener;
    self->context = context;
    self->next_end_ms = INT64_MAX;
}

static void end_episodes(pw_unattended *self, int64_t until_ms)
{
    self->next_end_ms = INT64_MAX;
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        const pw_alarm *alarm = &self->engine.alarms[kind];
        if (alarm->run_count == 0 || alarm->state == PW_ALARM_STATE_ACTIVE) {
            continue;
        }
        if (episode_end_ms(alarm) <= until_ms) {
            self->listener(self->context, alarm, self->runs[kind]);
            pw_alarm_engine_withdraw(&self->engine, kind);
        } else {
            expect_end(self, alarm);
        }
    }
}

void pw_unattended_step(pw_unattended *self, int64_t now_ms,
                        const pw_reading readings[PW_METRIC_COUNT],
                        const pw_truth conditions[PW_CONDITION_COUNT])
{
    if (now_ms >= self->next_end_ms) {
        end_episodes(self, now_ms);
    }
    pw_alarm_engine_step(&self->engine, now_ms, readings, conditions);
}

void pw_unattended_finish(pw_unattended *self, int64_t now_ms)
{
    pw_alarm_engine_finish(&self->engine, now_ms);
    end_episodes(self, INT64_MAX);
}

int64_t pw_unattended_oldest_ms(const pw_unattended *self)
{
    int64_t oldest_ms = INT64_MAX;
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        const pw_alarm *alarm = &self->engine.alarms[kind];
        if (alarm->run_count > 0 && alarm->raised_ms < oldest_ms) {
            oldest_ms = alarm->raised_ms;
        }
    }
    return oldest_ms;
}
