#include "algorithms/alarms/episode.h"

#include <math.h>

#include "algorithms/alarms/relay.h"

/* How long an acknowledgement keeps an alarm quiet. */
static const int64_t LINGER_MS[PW_PRIORITY_COUNT] = {
    [PW_PRIORITY_LOW] = 900000,
    [PW_PRIORITY_MEDIUM] = 300000,
    [PW_PRIORITY_HIGH] = 120000,
};

void pw_episode_call_tier(const pw_alarm_engine *engine, pw_alarm *alarm, pw_tier tier)
{
    alarm->escalation = (pw_escalation){.tier = tier, .since_ms = engine->stepped_ms};
}

/* An alarm that was answered starts again with the nurse. One that was not keeps its place. */
static void demand_answer(const pw_alarm_engine *engine, pw_alarm *alarm)
{
    if (alarm->acknowledged) {
        alarm->acknowledged = false;
        pw_episode_call_tier(engine, alarm, PW_TIER_NURSE);
    }
}

static bool has_lingered(const pw_alarm_engine *engine, const pw_alarm *alarm)
{
    return alarm->acknowledged && !pw_alarm_describe(alarm->kind)->is_state &&
           engine->stepped_ms - alarm->acknowledged_ms >= LINGER_MS[alarm->priority];
}

/* A value keeps its source, since the bed's reading may come from another by now. */
static void keep_worse_value(pw_alarm *alarm, float value, pw_source source)
{
    bool is_low = pw_alarm_describe(alarm->kind)->side == PW_SIDE_LOW;
    if (isnan(alarm->value) || (is_low ? value < alarm->value : value > alarm->value)) {
        alarm->value = value;
        alarm->source = source;
    }
}

/* Takes the severity in, and returns whether it is news to staff. */
static bool worsen(pw_alarm *alarm, pw_alarm_severity severity)
{
    keep_worse_value(alarm, severity.value, severity.source);
    alarm->limit = isnan(alarm->limit) ? severity.limit : alarm->limit;
    if (severity.priority > alarm->priority) {
        alarm->priority = severity.priority;
        return true;
    }
    return alarm->acknowledged &&
           fabsf(alarm->value - alarm->acknowledged_value) >= pw_limit_step(alarm->limit);
}

static bool rejoins(const pw_alarm_engine *engine, const pw_alarm *alarm)
{
    return engine->progress[alarm->kind].may_return &&
           engine->stepped_ms - alarm->ended_ms < PW_ALARM_REJOIN_MS;
}

/* Makes `alarm`, a copy of one that is not active, begin a run. Returns the change that this is. */
static pw_alarm_change begin_run(const pw_alarm_engine *engine, pw_alarm *alarm,
                                 pw_alarm_severity severity)
{
    pw_alarm_change change = PW_ALARM_CHANGE_RECURRED;
    if (alarm->state == PW_ALARM_STATE_INACTIVE) {
        change = rejoins(engine, alarm) ? PW_ALARM_CHANGE_RETURNED : PW_ALARM_CHANGE_RAISED;
        if (change == PW_ALARM_CHANGE_RAISED) {
            *alarm = (pw_alarm){.kind = alarm->kind, .value = NAN, .raised_ms = engine->stepped_ms};
        }
        alarm->limit = severity.limit;
        /* The consoles have dropped it, so their receipts no longer count. */
        pw_episode_call_tier(engine, alarm, alarm->escalation.tier);
    }
    alarm->state = PW_ALARM_STATE_ACTIVE;
    alarm->run_count++;
    alarm->run_started_ms = engine->stepped_ms;
    /* Whoever answered an arrest saw it end. Another is a new emergency, however soon it comes. */
    bool is_arrest = pw_alarm_is_arrest(alarm->kind);
    bool is_news = pw_relay_update_words(engine, alarm) == PW_RELAY_NEWS;
    if (worsen(alarm, severity) || is_arrest || is_news || has_lingered(engine, alarm)) {
        demand_answer(engine, alarm);
    }
    return change;
}

/* Moves on `alarm`, a copy of an active one. Returns the change, or COUNT if none is to be told. */
static pw_alarm_change continue_run(const pw_alarm_engine *engine, pw_alarm *alarm,
                                    const pw_alarm_cause *cause)
{
    /* An alarm that is only held, for want of a signal, keeps the words that it had. */
    pw_relay_change words = cause->is_due ? pw_relay_update_words(engine, alarm) : PW_RELAY_SAME;
    if (worsen(alarm, cause->severity) || words == PW_RELAY_NEWS) {
        demand_answer(engine, alarm);
        return PW_ALARM_CHANGE_WORSENED;
    }
    return words == PW_RELAY_REWORDED ? PW_ALARM_CHANGE_REWORDED : PW_ALARM_CHANGE_COUNT;
}

void pw_episode_activate(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_alarm *listed = &engine->alarms[kind];
    const pw_alarm_cause *cause = &engine->causes.of[kind];
    bool was_high = listed->state == PW_ALARM_STATE_ACTIVE && listed->priority == PW_PRIORITY_HIGH;
    pw_alarm alarm = *listed;
    pw_alarm_change change = alarm.state != PW_ALARM_STATE_ACTIVE
                                 ? begin_run(engine, &alarm, cause->severity)
                                 : continue_run(engine, &alarm, cause);
    if (change == PW_ALARM_CHANGE_COUNT) {
        *listed = alarm;
        return;
    }
    /* The pause ends first, so that this alarm is never announced as silent. */
    if (alarm.priority == PW_PRIORITY_HIGH && !was_high && !alarm.acknowledged && engine->paused) {
        pw_alarm_engine_pause(engine, false);
        pw_episode_call_tier(engine, &alarm, alarm.escalation.tier);
    }
    *listed = alarm;
    pw_episode_announce(engine, listed, change);
}

void pw_episode_clear(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_alarm *alarm = &engine->alarms[kind];
    if (alarm->state == PW_ALARM_STATE_INACTIVE) {
        return;
    }
    if (alarm->state == PW_ALARM_STATE_ACTIVE) {
        alarm->ended_ms = engine->stepped_ms;
    }
    alarm->state = PW_ALARM_STATE_INACTIVE;
    engine->progress[kind].may_return = true;
    pw_episode_announce(engine, alarm, PW_ALARM_CHANGE_CLEARED);
}

void pw_episode_close(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_episode_clear(engine, kind);
    engine->progress[kind] = (pw_alarm_progress){0};
}

void pw_episode_recover(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_alarm *alarm = &engine->alarms[kind];
    if (alarm->acknowledged || !pw_alarm_describe(kind)->latching) {
        pw_episode_clear(engine, kind);
    } else if (alarm->state == PW_ALARM_STATE_ACTIVE) {
        alarm->state = PW_ALARM_STATE_LATCHED;
        alarm->ended_ms = engine->stepped_ms;
        pw_episode_announce(engine, alarm, PW_ALARM_CHANGE_LATCHED);
    }
}

void pw_episode_remind(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_alarm *alarm = &engine->alarms[kind];
    if (alarm->state == PW_ALARM_STATE_ACTIVE && has_lingered(engine, alarm)) {
        demand_answer(engine, alarm);
        pw_episode_announce(engine, alarm, PW_ALARM_CHANGE_LINGERED);
    }
}

static int64_t earlier_ms(int64_t a_ms, int64_t b_ms)
{
    return a_ms < b_ms ? a_ms : b_ms;
}

/* The result is as old, as grave and as loud as either. */
static void merge(pw_alarm *alarm, const pw_alarm *other)
{
    bool other_is_current =
        alarm->state == PW_ALARM_STATE_LATCHED &&
        (other->state == PW_ALARM_STATE_ACTIVE || other->ended_ms > alarm->ended_ms);
    if (other_is_current) {
        alarm->state = other->state;
        alarm->run_started_ms = other->run_started_ms;
        alarm->ended_ms = other->ended_ms;
        alarm->run_count++;
    }
    if (other->run_count > alarm->run_count) {
        alarm->run_count = other->run_count;
    }
    if (other->priority > alarm->priority) {
        alarm->priority = other->priority;
    }
    keep_worse_value(alarm, other->value, other->source);
    alarm->raised_ms = earlier_ms(alarm->raised_ms, other->raised_ms);
    alarm->acknowledged &= other->acknowledged;
    alarm->acknowledged_ms = earlier_ms(alarm->acknowledged_ms, other->acknowledged_ms);
}

void pw_episode_restore(pw_alarm_engine *engine, const pw_alarm *alarm)
{
    pw_alarm restored = *alarm;
    if (restored.run_count == 0) {
        /* It was stored before runs were counted. */
        restored.run_count = 1;
        restored.run_started_ms = restored.raised_ms;
    }
    /* A clock that has stepped back must not lengthen the quiet of an acknowledgement. */
    restored.raised_ms = earlier_ms(restored.raised_ms, engine->stepped_ms);
    restored.run_started_ms = earlier_ms(restored.run_started_ms, engine->stepped_ms);
    restored.ended_ms = earlier_ms(restored.ended_ms, engine->stepped_ms);
    restored.acknowledged_ms = earlier_ms(restored.acknowledged_ms, engine->stepped_ms);

    pw_alarm *listed = &engine->alarms[restored.kind];
    if (listed->state != PW_ALARM_STATE_INACTIVE) {
        merge(&restored, listed);
    }
    restored.acknowledged_value = restored.value;
    pw_episode_call_tier(engine, &restored, PW_TIER_NURSE);
    *listed = restored;
    engine->progress[restored.kind] = (pw_alarm_progress){0};
    pw_episode_announce(engine, listed, PW_ALARM_CHANGE_RESTORED);
}
