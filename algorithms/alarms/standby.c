#include "algorithms/alarms/standby.h"

enum {
    /* Longer than a probe that is being handled can pass for a finger. */
    RETURNED_MS = 5000,
    /* Long enough to take the sensors off after telling the monitor. */
    STAYED_MS = 120000,
    /* An ECG can go on with no pulse, and a probe that has just started needs time to say so. */
    ELECTRICAL_ACTIVITY_MS = 30000,
};

/* An alarm of low priority is no reason to call a nurse back to a patient who is leaving. */
static bool ends_standby(pw_alarm_kind kind)
{
    const pw_alarm_info *info = pw_alarm_describe(kind);
    return !info->technical && info->priority > PW_PRIORITY_LOW;
}

pw_standby pw_standby_begin(const pw_alarm_engine *engine, bool alarms_seen)
{
    pw_standby standby = {0};
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        const pw_alarm *alarm = &engine->alarms[kind];
        bool active = alarm->state == PW_ALARM_STATE_ACTIVE;
        pw_priority priority = active ? alarm->priority : pw_alarm_describe(kind)->priority;
        /* An arrest that is not yet on the list has been shown to nobody. */
        bool begun = pw_alarm_engine_cause(engine, kind) == PW_TRUE && !pw_alarm_is_arrest(kind);
        bool known = alarms_seen ? active || begun
                                 : active && alarm->acknowledged && priority < PW_PRIORITY_HIGH;
        standby.dismissed[kind] = known && ends_standby(kind);
        standby.was_high[kind] = standby.dismissed[kind] && priority == PW_PRIORITY_HIGH;
        standby.death_confirmed |= standby.dismissed[kind] && active && pw_alarm_is_arrest(kind);
    }
    return standby;
}

bool pw_standby_yields_to(const pw_standby *standby, const pw_alarm *alarm)
{
    return alarm->state != PW_ALARM_STATE_INACTIVE && alarm->priority == PW_PRIORITY_HIGH &&
           ends_standby(alarm->kind) && !standby->was_high[alarm->kind] &&
           !standby->death_confirmed;
}

/* An alarm that has become high since it was dismissed is news too. */
static bool is_news(const pw_standby *standby, const pw_alarm_engine *engine, pw_alarm_kind kind)
{
    bool is_high = engine->causes.of[kind].severity.priority == PW_PRIORITY_HIGH;
    return pw_alarm_engine_is_due(engine, kind) && ends_standby(kind) &&
           !(is_high ? standby->was_high[kind] : standby->dismissed[kind]);
}

static bool is_in_arrest(const pw_alarm_engine *engine)
{
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        if (pw_alarm_is_arrest(kind) && pw_alarm_engine_cause(engine, kind) == PW_TRUE) {
            return true;
        }
    }
    return false;
}

static bool is_detached(pw_reason reason)
{
    return reason == PW_REASON_PROBE_OFF || reason == PW_REASON_LEADS_OFF ||
           reason == PW_REASON_GATEWAY_OFFLINE;
}

static int64_t life_needed_ms(const pw_standby *standby, bool has_pulse)
{
    if (!standby->death_confirmed) {
        return standby->left ? RETURNED_MS : STAYED_MS;
    }
    bool was_pulseless =
        standby->dismissed[PW_ALARM_PULSE_LOST] || standby->dismissed[PW_ALARM_ARTERIAL_PULSE_LOST];
    return was_pulseless && !has_pulse ? ELECTRICAL_ACTIVITY_MS : RETURNED_MS;
}

/* True once life has come back, or has stayed so long that the patient is not leaving. */
static bool follow_life(pw_standby *standby, const pw_alarm_engine *engine,
                        const pw_reading *readings)
{
    pw_reading pulse = readings[PW_METRIC_PULSE_RATE];
    pw_reading heart = readings[PW_METRIC_HEART_RATE];
    bool has_pulse = pulse.shown || readings[PW_METRIC_BP_MEAN].shown;
    if ((has_pulse || heart.shown) && !is_in_arrest(engine)) {
        if (!standby->alive) {
            standby->alive = true;
            standby->alive_since_ms = engine->stepped_ms;
        }
        standby->ends_ms = standby->alive_since_ms + life_needed_ms(standby, has_pulse);
        return engine->stepped_ms >= standby->ends_ms;
    }
    bool detached = is_detached(pulse.reason) || is_detached(heart.reason);
    standby->left |= detached;
    if (detached || standby->death_confirmed) {
        standby->alive = false;
        standby->ends_ms = 0;
    }
    return false;
}

bool pw_standby_step(pw_standby *standby, const pw_alarm_engine *engine,
                     const pw_presence *presence, const pw_reading readings[PW_METRIC_COUNT])
{
    if (pw_presence_has_ended(presence)) {
        *standby = (pw_standby){.left = true};
    }
    standby->left |= !presence->attached; /* nobody is there who could be about to leave */
    if (follow_life(standby, engine, readings)) {
        return true;
    }
    for (pw_alarm_kind kind = 0; !standby->death_confirmed && kind < PW_ALARM_KIND_COUNT; kind++) {
        standby->dismissed[kind] &= pw_alarm_engine_cause(engine, kind) != PW_FALSE;
        standby->was_high[kind] &= standby->dismissed[kind];
        if (is_news(standby, engine, kind)) {
            return true;
        }
    }
    return false;
}
