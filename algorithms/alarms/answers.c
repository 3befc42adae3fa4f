/* The engine's dealings with staff: what sounds, who is called, and what they do about it. */
#include "algorithms/alarms/engine.h"
#include "algorithms/alarms/episode.h"

bool pw_alarm_engine_sounds(const pw_alarm_engine *engine, const pw_alarm *alarm)
{
    return pw_episode_awaits_answer(alarm) && !engine->paused;
}

static bool escalate_to(pw_alarm_engine *engine, pw_alarm *alarm, pw_tier tier)
{
    if (tier == alarm->escalation.tier) {
        return false;
    }
    pw_episode_call_tier(engine, alarm, tier);
    pw_episode_announce(engine, alarm, PW_ALARM_CHANGE_ESCALATED);
    return true;
}

void pw_alarm_engine_escalate(pw_alarm_engine *engine, pw_coverage coverage)
{
    for (pw_alarm_kind kind = 0; !engine->is_idle && kind < PW_ALARM_KIND_COUNT; kind++) {
        pw_alarm *alarm = &engine->alarms[kind];
        if (pw_alarm_engine_sounds(engine, alarm)) {
            escalate_to(engine, alarm,
                        pw_escalation_due(&alarm->escalation, alarm->priority, coverage,
                                          engine->stepped_ms));
        }
    }
}

/* Whoever ends an alarm ends those that it spoke for too, unless they are still seen. */
static void end_by_hand(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_episode_close(engine, kind);
    for (pw_alarm_kind held = 0; held < PW_ALARM_KIND_COUNT; held++) {
        const pw_inhibition *inhibition = &engine->progress[held].inhibition;
        if (inhibition->is_held && inhibition->by == kind && !engine->causes.of[held].is_due) {
            pw_episode_close(engine, held);
        }
    }
}

bool pw_alarm_engine_acknowledge(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_alarm *alarm = &engine->alarms[kind];
    bool ends = alarm->state == PW_ALARM_STATE_LATCHED ||
                (alarm->state == PW_ALARM_STATE_ACTIVE &&
                 engine->progress[kind].unknown_ms >= PW_ALARM_SENSOR_GONE_MS);
    if (!pw_episode_awaits_answer(alarm) && !ends) {
        return false;
    }
    alarm->acknowledged = true;
    alarm->acknowledged_ms = engine->stepped_ms;
    alarm->acknowledged_value = alarm->value;
    pw_episode_announce(engine, alarm, PW_ALARM_CHANGE_ACKNOWLEDGED);
    if (ends) {
        end_by_hand(engine, kind);
    }
    return true;
}

bool pw_alarm_engine_receive(pw_alarm_engine *engine, pw_alarm_kind kind)
{
    pw_alarm *alarm = &engine->alarms[kind];
    if (!pw_episode_awaits_answer(alarm) || alarm->escalation.received) {
        return false;
    }
    alarm->escalation.received = true;
    pw_episode_announce(engine, alarm, PW_ALARM_CHANGE_RECEIVED);
    return true;
}

bool pw_alarm_engine_pass_on(pw_alarm_engine *engine, pw_alarm_kind kind, pw_coverage coverage)
{
    pw_alarm *alarm = &engine->alarms[kind];
    return pw_episode_awaits_answer(alarm) && alarm->escalation.tier < PW_TIER_EVERYONE &&
           escalate_to(engine, alarm, pw_tier_reachable(alarm->escalation.tier + 1, coverage));
}

void pw_alarm_engine_change_nurse(pw_alarm_engine *engine)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        pw_alarm *alarm = &engine->alarms[kind];
        if (pw_episode_awaits_answer(alarm) && alarm->escalation.tier == PW_TIER_NURSE) {
            pw_episode_call_tier(engine, alarm, PW_TIER_NURSE);
            pw_episode_announce(engine, alarm, PW_ALARM_CHANGE_REASSIGNED);
        }
    }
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
        if (pw_episode_awaits_answer(alarm)) {
            pw_episode_call_tier(engine, alarm, alarm->escalation.tier);
            pw_episode_announce(engine, alarm,
                                paused ? PW_ALARM_CHANGE_PAUSED : PW_ALARM_CHANGE_RESUMED);
        }
    }
}
