#include "algorithms/alarms/engine.h"

#include <string.h>

#include "algorithms/alarms/episode.h"
#include "algorithms/alarms/inhibition.h"
#include "algorithms/alarms/relay.h"

enum {
    /* A gap between steps longer than this was not watched, and does not count towards a delay. */
    MAX_STEP_MS = 1000,
    /* Longer than a signal takes to be found again, and within the 15 s allowed a lost function. */
    UNEXPLAINED_MS = 10000,
};

const char *const pw_alarm_change_names[PW_ALARM_CHANGE_COUNT] = {
    [PW_ALARM_CHANGE_RAISED] = "raised",
    [PW_ALARM_CHANGE_RESTORED] = "restored",
    [PW_ALARM_CHANGE_WORSENED] = "worsened",
    [PW_ALARM_CHANGE_LINGERED] = "lingered",
    [PW_ALARM_CHANGE_ACKNOWLEDGED] = "acknowledged",
    [PW_ALARM_CHANGE_PAUSED] = "paused",
    [PW_ALARM_CHANGE_RESUMED] = "resumed",
    [PW_ALARM_CHANGE_RECEIVED] = "received",
    [PW_ALARM_CHANGE_ESCALATED] = "escalated",
    [PW_ALARM_CHANGE_LATCHED] = "latched",
    [PW_ALARM_CHANGE_RECURRED] = "recurred",
    [PW_ALARM_CHANGE_CLEARED] = "cleared",
    [PW_ALARM_CHANGE_RETURNED] = "returned",
    [PW_ALARM_CHANGE_REWORDED] = "reworded",
    [PW_ALARM_CHANGE_REASSIGNED] = "reassigned",
};

void pw_alarm_engine_init(pw_alarm_engine *engine, pw_profile profile, pw_alarm_listener *listener,
                          void *context)
{
    *engine = (pw_alarm_engine){
        .extreme_rates = pw_profile_extreme_rates(profile),
        .listener = listener,
        .context = context,
    };
    pw_profile_limits(profile, engine->limits);
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        engine->alarms[kind].kind = kind;
    }
}

/* A step */

static bool needs_step(const pw_alarm_engine *engine, pw_alarm_kind kind)
{
    if (engine->alarms[kind].state != PW_ALARM_STATE_INACTIVE) {
        return true;
    }
    return (engine->causes.of[kind].is_due || engine->progress[kind].inhibition.is_held) &&
           !(engine->standby && pw_is_inhibited_in_standby(kind));
}

static void step_alarm(pw_alarm_engine *engine, pw_alarm_kind kind, const pw_alarm_inputs *inputs)
{
    const pw_alarm_cause *cause = &engine->causes.of[kind];
    pw_alarm_progress *progress = &engine->progress[kind];
    progress->unknown_ms =
        cause->truth == PW_UNKNOWN ? progress->unknown_ms + inputs->elapsed_ms : 0;
    bool is_wanted = cause->is_due || pw_is_outstanding(engine, kind, inputs->readings);
    if (cause->is_relayed) {
        progress->inhibition = (pw_inhibition){0};
    }
    if (pw_relay_has_ended(engine, kind)) {
        pw_episode_recover(engine, kind);
        return;
    }
    if (!cause->is_relayed && pw_inhibition_step(engine, kind, inputs)) {
        pw_episode_clear(engine, kind);
    } else if (is_wanted) {
        pw_episode_activate(engine, kind);
    } else if (cause->truth == PW_FALSE) {
        pw_episode_recover(engine, kind);
    }
    pw_episode_remind(engine, kind);
}

/* An alarm is stepped after any that can hold it back: conditions by rank, and then limits. */
static int step_order(pw_alarm_kind kind)
{
    return kind < PW_CONDITION_COUNT ? pw_alarm_describe(kind)->rank : -1;
}

/* Fills `kinds` with those that need a step, in their order, and returns how many there are. */
static size_t find_busy_kinds(const pw_alarm_engine *engine,
                              pw_alarm_kind kinds[PW_ALARM_KIND_COUNT])
{
    size_t count = 0;
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (kind == PW_ALARM_CAUSE_UNKNOWN || !needs_step(engine, kind)) {
            continue;
        }
        size_t at = count++;
        for (; at > 0 && step_order(kinds[at - 1]) < step_order(kind); at--) {
            kinds[at] = kinds[at - 1];
        }
        kinds[at] = kind;
    }
    return count;
}

/*
 * Whether a physiological alarm has long been held, with no technical alarm on its sensor. One of
 * low priority does not count: a second low alarm would ask no more of the nurse than it does.
 */
static bool has_unexplained(const pw_alarm_engine *engine, const pw_alarm_kind *kinds, size_t count)
{
    unsigned faulty = 0;
    for (size_t i = 0; i < count; i++) {
        const pw_alarm_info *info = pw_alarm_describe(kinds[i]);
        if (info->technical && engine->alarms[kinds[i]].state == PW_ALARM_STATE_ACTIVE) {
            faulty |= info->sensors;
        }
    }
    for (size_t i = 0; i < count; i++) {
        const pw_alarm_info *info = pw_alarm_describe(kinds[i]);
        if (!info->technical && engine->alarms[kinds[i]].state == PW_ALARM_STATE_ACTIVE &&
            engine->alarms[kinds[i]].priority > PW_PRIORITY_LOW &&
            engine->progress[kinds[i]].unknown_ms >= UNEXPLAINED_MS &&
            (info->sensors & faulty) == 0) {
            return true;
        }
    }
    return false;
}

void pw_alarm_engine_step(pw_alarm_engine *engine, int64_t now_ms,
                          const pw_reading readings[PW_METRIC_COUNT],
                          const pw_truth conditions[PW_CONDITION_COUNT])
{
    int64_t elapsed_ms = now_ms - engine->stepped_ms;
    const pw_alarm_inputs inputs = {
        .readings = readings,
        .conditions = conditions,
        .limits = engine->limits,
        .extreme_rates = engine->extreme_rates,
        .elapsed_ms = elapsed_ms < MAX_STEP_MS ? elapsed_ms : MAX_STEP_MS,
    };
    engine->stepped_ms = now_ms;
    if (engine->paused && now_ms >= engine->paused_until_ms) {
        pw_alarm_engine_pause(engine, false);
    }
    bool any_due = pw_alarm_causes_step(&engine->causes, &inputs);
    any_due |= pw_relay_add_causes(engine);
    pw_alarm_causes_set(&engine->causes, PW_ALARM_CAUSE_UNKNOWN, PW_FALSE);
    if (engine->is_idle && !any_due) {
        return;
    }
    pw_alarm_kind kinds[PW_ALARM_KIND_COUNT];
    size_t count = find_busy_kinds(engine, kinds);
    for (size_t i = 0; i < count; i++) {
        step_alarm(engine, kinds[i], &inputs);
    }
    pw_alarm_causes_set(&engine->causes, PW_ALARM_CAUSE_UNKNOWN,
                        pw_truth_of(has_unexplained(engine, kinds, count)));
    if (needs_step(engine, PW_ALARM_CAUSE_UNKNOWN)) {
        step_alarm(engine, PW_ALARM_CAUSE_UNKNOWN, &inputs);
    }
    engine->is_idle = count == 0;
}

void pw_alarm_engine_relay(pw_alarm_engine *engine, const pw_relayed_alarms *relayed)
{
    memcpy(&engine->relayed, relayed,
           offsetof(pw_relayed_alarms, alarms) + relayed->count * sizeof relayed->alarms[0]);
}

bool pw_alarm_engine_is_due(const pw_alarm_engine *engine, pw_alarm_kind kind)
{
    return engine->causes.of[kind].is_due;
}

pw_truth pw_alarm_engine_cause(const pw_alarm_engine *engine, pw_alarm_kind kind)
{
    return engine->causes.of[kind].truth;
}

/* Settings, and alarms that come and go with the patient */

void pw_alarm_engine_set_standby(pw_alarm_engine *engine, bool standby)
{
    bool begins = standby && !engine->standby;
    engine->standby = standby;
    for (pw_alarm_kind kind = 0; begins && kind < PW_ALARM_KIND_COUNT; kind++) {
        if (pw_is_inhibited_in_standby(kind)) {
            pw_episode_close(engine, kind);
        }
    }
}

void pw_alarm_engine_set_limits(pw_alarm_engine *engine, const pw_limits limits[PW_METRIC_COUNT])
{
    memcpy(engine->limits, limits, sizeof engine->limits);
}

void pw_alarm_engine_set_extreme_rates(pw_alarm_engine *engine, pw_limits rates)
{
    engine->extreme_rates = rates;
}

void pw_alarm_engine_withdraw(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    engine->alarms[kind] = (pw_alarm){.kind = kind};
    engine->progress[kind] = (pw_alarm_progress){0};
}

void pw_alarm_engine_restore(pw_alarm_engine *engine, const pw_alarm *alarm)
{
    pw_alarm_kind kind = alarm->kind;
    engine->is_idle = false;
    pw_alarm_causes_resume(
        &engine->causes, kind,
        (pw_alarm_severity){alarm->priority, alarm->value, alarm->limit, alarm->source});
    pw_episode_restore(engine, alarm);
    if (engine->standby && pw_is_inhibited_in_standby(kind)) {
        pw_episode_close(engine, kind);
    }
}

void pw_alarm_engine_finish(pw_alarm_engine *engine, int64_t now_ms)
{
    engine->stepped_ms = now_ms;
    engine->causes = (pw_alarm_causes){0};
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        pw_episode_close(engine, kind);
    }
}
