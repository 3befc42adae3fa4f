#include "algorithms/alarms/unattended.h"
#include "tests/unit/unit.h"

typedef struct {
    pw_unattended monitor;
    int64_t now_ms;
    unsigned episodes;
    unsigned runs;
    int64_t active_ms;
} replay;

static void on_episode(void *context, const pw_alarm *alarm, const pw_alarm_run *runs)
{
    replay *self = context;
    assert_int_equal(runs[0].started_ms, alarm->raised_ms);
    assert_int_equal(runs[alarm->run_count - 1].ended_ms, alarm->ended_ms);
    self->episodes++;
    self->runs += alarm->run_count;
    for (unsigned i = 0; i < alarm->run_count; i++) {
        self->active_ms += runs[i].ended_ms - runs[i].started_ms;
    }
}

static void play(replay *self, pw_alarm_kind kind, bool holds, int seconds)
{
    const pw_reading readings[PW_METRIC_COUNT] = {0};
    pw_truth conditions[PW_CONDITION_COUNT] = {0};
    conditions[kind] = pw_truth_of(holds);
    for (int i = 0; i < seconds; i++) {
        self->now_ms += 1000;
        pw_unattended_step(&self->monitor, self->now_ms, readings, conditions);
    }
}

static replay *play_runs(pw_alarm_kind kind, int count)
{
    replay *self = test_calloc(1, sizeof *self);
    pw_unattended_init(&self->monitor, PW_PROFILE_ADULT, on_episode, self);
    for (int i = 0; i < count; i++) {
        play(self, kind, true, 5);
        play(self, kind, false, 40);
    }
    return self;
}

static void a_latched_episode_is_told_once_with_its_runs(void **state)
{
    (void)state;
    replay *self = play_runs(PW_ALARM_VENTRICULAR_FIBRILLATION, 4);
    assert_int_equal(self->episodes, 0);
    assert_int_equal(pw_unattended_oldest_ms(&self->monitor), 1000);
    play(self, PW_ALARM_VENTRICULAR_FIBRILLATION, false, PW_ALARM_REJOIN_MS / 1000);
    assert_int_equal(self->episodes, 1);
    assert_int_equal(self->runs, 4);
    assert_int_equal(self->active_ms, 20000);
    pw_unattended_finish(&self->monitor, self->now_ms);
    assert_int_equal(self->episodes, 1);
    test_free(self);
}

static void no_run_is_lost_when_an_episode_is_full(void **state)
{
    (void)state;
    replay *self = play_runs(PW_ALARM_APNOEA, PW_UNATTENDED_MAX_RUNS + 1);
    play(self, PW_ALARM_APNOEA, true, 6);
    pw_unattended_finish(&self->monitor, self->now_ms);
    assert_int_equal(self->episodes, 2);
    assert_int_equal(self->runs, PW_UNATTENDED_MAX_RUNS + 2);
    assert_int_equal(self->active_ms, 5000 * self->runs);
    test_free(self);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_latched_episode_is_told_once_with_its_runs),
        cmocka_unit_test(no_run_is_lost_when_an_episode_is_full),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
