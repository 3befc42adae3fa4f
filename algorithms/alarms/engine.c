#include "algorithms/alarms/engine.h"

#include <math.h>
#include <string.h>

#include "algorithms/alarms/extreme_rates.h"
#include "algorithms/alarms/rates.h"

enum {
    /* A gap between steps longer than this was not watched, and does not count towards a delay. */
    MAX_STEP_MS = 1000
};

/* How long an acknowledgement keeps an alarm quiet. */
static const int64_t LINGER_MS[PW_PRIORITY_COUNT] = {
    [PW_PRIORITY_LOW] = 900000,
    [PW_PRIORITY_MEDIUM] = 300000,
    [PW_PRIORITY_HIGH] = 120000,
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
};

void pw_alarm_engine_init(pw_alarm_engine *engine, pw_profile profile, pw_alarm_listener *listener,
                          void *context)
{
    *engine = (pw_alarm_engine){.listener = listener, .context = context};
    pw_profile_limits(profile, engine->limits);
    engine->extreme_rates = pw_profile_extreme_rates(profile);
}

static bool awaits_answer(const pw_alarm *alarm)
{
    return alarm->state != PW_ALARM_STATE_INACTIVE && !alarm->acknowledged;
}

bool pw_alarm_engine_sounds(const pw_alarm_engine *engine, const pw_alarm *alarm)
{
    return awaits_answer(alarm) && !engine->paused;
}

/* The changes of one alarm */

static void announce(pw_alarm_engine *engine, const pw_alarm *alarm, pw_alarm_change change)
{
    engine->listener(engine->context, alarm, change);
}

static void call_tier(const pw_alarm_engine *engine, pw_alarm *alarm, pw_tier tier)
{
    alarm->escalation = (pw_escalation){.tier = tier, .since_ms = engine->stepped_ms};
}

/* An alarm that was answered starts again with the nurse. One that was not keeps its place. */
static void demand_answer(pw_alarm_engine *engine, pw_alarm *alarm, pw_alarm_change change)
{
    if (alarm->acknowledged) {
        alarm->acknowledged = false;
        call_tier(engine, alarm, PW_TIER_NURSE);
    }
    announce(engine, alarm, change);
}

static void clear(pw_alarm_engine *engine, pw_alarm *alarm)
{
    if (alarm->state == PW_ALARM_STATE_INACTIVE) {
        return;
    }
    if (alarm->state == PW_ALARM_STATE_ACTIVE) {
        alarm->ended_ms = engine->stepped_ms;
    }
    alarm->state = PW_ALARM_STATE_INACTIVE;
    announce(engine, alarm, PW_ALARM_CHANGE_CLEARED);
}

/* The alarm's condition no longer holds, but somebody has yet to know that it did. */
static void latch(pw_alarm_engine *engine, pw_alarm *alarm)
{
    if (alarm->acknowledged) {
        clear(engine, alarm);
    } else if (alarm->state == PW_ALARM_STATE_ACTIVE) {
        alarm->state = PW_ALARM_STATE_LATCHED;
        alarm->ended_ms = engine->stepped_ms;
        announce(engine, alarm, PW_ALARM_CHANGE_LATCHED);
    }
}

static void prolong(pw_alarm_engine *engine, pw_alarm *alarm, const pw_alarm *now)
{
    const pw_alarm_info *info = pw_alarm_describe(alarm->kind);
    alarm->value = info->side == PW_SIDE_LOW ? fminf(alarm->value, now->value)
                                             : fmaxf(alarm->value, now->value);
    if (alarm->state == PW_ALARM_STATE_LATCHED) {
        alarm->state = PW_ALARM_STATE_ACTIVE;
        alarm->run_count++;
        alarm->run_started_ms = engine->stepped_ms;
        announce(engine, alarm, PW_ALARM_CHANGE_RECURRED);
    }
    if (now->priority > alarm->priority) {
        alarm->priority = now->priority;
        demand_answer(engine, alarm, PW_ALARM_CHANGE_WORSENED);
    } else if (alarm->acknowledged &&
               fabsf(alarm->value - alarm->acknowledged_value) >= pw_limit_step(alarm->limit)) {
        demand_answer(engine, alarm, PW_ALARM_CHANGE_WORSENED);
    }
}

/* Makes the alarm stand as `now` says that it does, whatever its state was. */
static void hold(pw_alarm_engine *engine, const pw_alarm *now)
{
    pw_alarm *alarm = &engine->alarms[now->kind];
    bool was_high = alarm->state == PW_ALARM_STATE_ACTIVE && alarm->priority == PW_PRIORITY_HIGH;
    if (now->priority == PW_PRIORITY_HIGH && !was_high) {
        pw_alarm_engine_pause(engine, false);
    }
    if (alarm->state != PW_ALARM_STATE_INACTIVE) {
        prolong(engine, alarm, now);
        return;
    }
    *alarm = *now;
    alarm->run_count = 1;
    alarm->run_started_ms = engine->stepped_ms;
    alarm->state = PW_ALARM_STATE_ACTIVE;
    alarm->raised_ms = engine->stepped_ms;
    call_tier(engine, alarm, PW_TIER_NURSE);
    announce(engine, alarm, PW_ALARM_CHANGE_RAISED);
}

/* A step */

/* `holding` has a PW_ALARM_BIT for each condition that holds. */
static void step_condition(pw_alarm_engine *engine, pw_alarm_kind kind, uint64_t holding)
{
    const pw_alarm_info *info = pw_alarm_describe(kind);
    pw_alarm *alarm = &engine->alarms[kind];
    bool faked = (holding & info->faked_by) != 0;
    bool outranked = (holding & info->outranked_by) != 0;
    if (engine->standby && !info->always) {
        return;
    }
    if ((holding >> kind & 1) != 0 && !faked && !outranked) {
        hold(engine,
             &(pw_alarm){.kind = kind, .priority = info->priority, .value = NAN, .limit = NAN});
    } else if (info->latching || faked) {
        /* An alarm that stood before the fault was real, and the fault hides how it ended. */
        latch(engine, alarm);
    } else if (alarm->state == PW_ALARM_STATE_ACTIVE) {
        clear(engine, alarm);
    }
}

static void step_limit(pw_alarm_engine *engine, pw_alarm_kind kind, const pw_reading *readings,
                       int64_t elapsed_ms)
{
    const pw_alarm_info *info = pw_alarm_describe(kind);
    const pw_limits *limits = &engine->limits[info->metric];
    float limit = info->side == PW_SIDE_LOW ? limits->low : limits->high;
    pw_reading reading = readings[info->metric];
    pw_limit_watch *watch = &engine->watches[kind - PW_CONDITION_COUNT];
    pw_alarm *alarm = &engine->alarms[kind];

    pw_limit_verdict verdict = pw_limit_watch_step(watch, info, limit, reading, elapsed_ms);
    engine->causes[kind] = verdict == PW_LIMIT_BREACHED || verdict == PW_LIMIT_CRITICAL ? PW_TRUE
                           : verdict == PW_LIMIT_CLEAR                                  ? PW_FALSE
                                                       : PW_UNKNOWN;
    float value = reading.value;
    verdict = pw_rates_review(engine, kind, verdict, readings, elapsed_ms, &value);
    if (verdict == PW_LIMIT_BREACHED || verdict == PW_LIMIT_CRITICAL) {
        pw_priority priority = verdict == PW_LIMIT_CRITICAL ? PW_PRIORITY_HIGH : info->priority;
        value = pw_metric_round(info->metric, value);
        hold(engine,
             &(pw_alarm){.kind = kind, .priority = priority, .value = value, .limit = limit});
    } else if (verdict == PW_LIMIT_UNKNOWN ||
               (verdict == PW_LIMIT_EXPLAINED && alarm->priority == PW_PRIORITY_HIGH)) {
        /* No alarm as urgent as this one takes its place. */
        latch(engine, alarm);
    } else if (verdict != PW_LIMIT_UNDECIDED) {
        clear(engine, alarm);
    }
}

static void remind(pw_alarm_engine *engine, pw_alarm *alarm)
{
    if (alarm->state == PW_ALARM_STATE_ACTIVE && alarm->acknowledged &&
        engine->stepped_ms - alarm->acknowledged_ms >= LINGER_MS[alarm->priority]) {
        demand_answer(engine, alarm, PW_ALARM_CHANGE_LINGERED);
    }
}

void pw_alarm_engine_step(pw_alarm_engine *engine, int64_t now_ms,
                          const pw_reading readings[PW_METRIC_COUNT],
                          const pw_truth conditions[PW_CONDITION_COUNT])
{
    int64_t elapsed_ms = now_ms - engine->stepped_ms;
    if (elapsed_ms > MAX_STEP_MS) {
        elapsed_ms = MAX_STEP_MS;
    }
    engine->stepped_ms = now_ms;
    if (now_ms >= engine->paused_until_ms) {
        pw_alarm_engine_pause(engine, false);
    }
    uint64_t holding = 0;
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        engine->causes[kind] = conditions[kind];
        holding |= (uint64_t)(conditions[kind] == PW_TRUE) << kind;
    }
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (kind < PW_CONDITION_COUNT) {
            step_condition(engine, kind, holding);
        } else if (!engine->standby) {
            step_limit(engine, kind, readings, elapsed_ms);
        }
        remind(engine, &engine->alarms[kind]);
    }
}

static bool escalate_to(pw_alarm_engine *engine, pw_alarm *alarm, pw_tier tier)
{
    if (tier == alarm->escalation.tier) {
        return false;
    }
    call_tier(engine, alarm, tier);
    announce(engine, alarm, PW_ALARM_CHANGE_ESCALATED);
    return true;
}

void pw_alarm_engine_escalate(pw_alarm_engine *engine, pw_coverage coverage)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        pw_alarm *alarm = &engine->alarms[kind];
        if (pw_alarm_engine_sounds(engine, alarm)) {
            escalate_to(engine, alarm,
                        pw_escalation_due(&alarm->escalation, alarm->priority, coverage,
                                          engine->stepped_ms));
        }
    }
}

/* The acts of staff */

bool pw_alarm_engine_acknowledge(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_alarm *alarm = &engine->alarms[kind];
    if (!awaits_answer(alarm)) {
        return false;
    }
    alarm->acknowledged = true;
    alarm->acknowledged_ms = engine->stepped_ms;
    alarm->acknowledged_value = alarm->value;
    announce(engine, alarm, PW_ALARM_CHANGE_ACKNOWLEDGED);
    if (alarm->state == PW_ALARM_STATE_LATCHED) {
        clear(engine, alarm);
    }
    return true;
}

bool pw_alarm_engine_receive(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_alarm *alarm = &engine->alarms[kind];
    if (!awaits_answer(alarm) || alarm->escalation.received) {
        return false;
    }
    alarm->escalation.received = true;
    announce(engine, alarm, PW_ALARM_CHANGE_RECEIVED);
    return true;
}

bool pw_alarm_engine_pass_on(pw_alarm_engine *engine, pw_alarm_kind kind, pw_coverage coverage)
{
    pw_alarm *alarm = &engine->alarms[kind];
    return awaits_answer(alarm) && alarm->escalation.tier < PW_TIER_EVERYONE &&
           escalate_to(engine, alarm, pw_tier_reachable(alarm->escalation.tier + 1, coverage));
}

void pw_alarm_engine_pause(pw_alarm_engine *engine, bool paused)
{
    engine->paused_until_ms = paused ? engine->stepped_ms + PW_AUDIO_PAUSE_MS : 0;
    if (paused == engine->paused) {
        return;
    }
    engine->paused = paused;
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        pw_alarm *alarm = &engine->alarms[kind];
        if (awaits_answer(alarm)) {
            call_tier(engine, alarm, alarm->escalation.tier);
            announce(engine, alarm, paused ? PW_ALARM_CHANGE_PAUSED : PW_ALARM_CHANGE_RESUMED);
        }
    }
}

void pw_alarm_engine_set_standby(pw_alarm_engine *engine, bool standby)
{
    engine->standby = standby;
    if (!standby) {
        return;
    }
    memset(engine->watches, 0, sizeof engine->watches);
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (!pw_alarm_describe(kind)->always) {
            clear(engine, &engine->alarms[kind]);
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

bool pw_alarm_engine_is_due(const pw_alarm_engine *engine, pw_alarm_kind kind)
{
    return engine->causes[kind] == PW_TRUE;
}

pw_truth pw_alarm_engine_cause(const pw_alarm_engine *engine, pw_alarm_kind kind)
{
    return engine->causes[kind];
}

void pw_alarm_engine_withdraw(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    engine->alarms[kind] = (pw_alarm){.kind = kind};
}

void pw_alarm_engine_restore(pw_alarm_engine *engine, const pw_alarm *alarm)
{
    pw_alarm *restored = &engine->alarms[alarm->kind];
    *restored = *alarm;
    restored->acknowledged_value = alarm->value;
    call_tier(engine, restored, PW_TIER_NURSE);
    if (alarm->kind >= PW_CONDITION_COUNT) {
        engine->watches[alarm->kind - PW_CONDITION_COUNT] = (pw_limit_watch){.burden = 1};
    }
    announce(engine, restored, PW_ALARM_CHANGE_RESTORED);
    pw_alarm_engine_set_standby(engine, engine->standby);
}

void pw_alarm_engine_finish(pw_alarm_engine *engine, int64_t now_ms)
{
    engine->stepped_ms = now_ms;
    memset(engine->watches, 0, sizeof engine->watches);
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        clear(engine, &engine->alarms[kind]);
    }
}
