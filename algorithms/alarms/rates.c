#include "algorithms/alarms/rates.h"

#include <stddef.h>

enum {
    /* The two rates are averaged differently, so after a change one may trail for this long. */
    LAG_MS = 10000
};

typedef enum {
    COVER_NONE,
    COVER_DOUBTFUL, /* the two rates differ, perhaps only because one trails */
    COVER_FULL,     /* another alarm tells of the same heart */
} cover;

/* A rate that is worse than the other by this share may be news, as when beats eject no blood. */
static const float APART_SHARE = 0.1F;

static const uint64_t ARRESTS = PW_ALARM_BIT(ASYSTOLE) | PW_ALARM_BIT(VENTRICULAR_FIBRILLATION);

static const uint64_t RHYTHMS[] = {
    [PW_SIDE_LOW] = PW_ALARM_BIT(BRADYCARDIA),
    [PW_SIDE_HIGH] = PW_ALARM_BIT(TACHYCARDIA) | PW_ALARM_BIT(VENTRICULAR_TACHYCARDIA),
};

/* A latched alarm is of the past, and so speaks only for a rate that has not been seen since. */
static const pw_alarm *find_graver(const pw_alarm_engine *engine, const pw_alarm_info *info,
                                   bool shown)
{
    uint64_t kinds = RHYTHMS[info->side] | (shown ? 0 : ARRESTS);
    if (!shown && info->metric == PW_METRIC_PULSE_RATE) {
        kinds |= PW_ALARM_BIT(PULSE_LOST);
    }
    const pw_alarm *newest = NULL;
    for (pw_alarm_kind kind = 0; kinds >> kind != 0; kind++) {
        const pw_alarm *alarm = &engine->alarms[kind];
        bool speaks = alarm->state == PW_ALARM_STATE_ACTIVE ||
                      (alarm->state == PW_ALARM_STATE_LATCHED && !shown);
        if ((kinds >> kind & 1) != 0 && speaks &&
            (newest == NULL || alarm->raised_ms > newest->raised_ms)) {
            newest = alarm;
        }
    }
    return newest;
}

static bool is_apart(pw_reading own, pw_reading other, pw_side side)
{
    float worse_by = side == PW_SIDE_LOW ? other.value - own.value : own.value - other.value;
    return own.shown && other.shown && worse_by > APART_SHARE * own.value;
}

static pw_metric other_rate(pw_metric rate)
{
    return rate == PW_METRIC_HEART_RATE ? PW_METRIC_PULSE_RATE : PW_METRIC_HEART_RATE;
}

static cover find_cover(const pw_alarm_engine *engine, const pw_alarm *alarm,
                        const pw_alarm_info *info, const pw_reading *readings, bool held_back)
{
    pw_reading own = readings[info->metric];
    pw_reading other = readings[other_rate(info->metric)];
    bool apart = is_apart(own, other, info->side);
    const pw_alarm *graver = find_graver(engine, info, own.shown);
    bool outranked = graver != NULL && (info->metric == PW_METRIC_HEART_RATE || !apart);
    if (alarm->state != PW_ALARM_STATE_INACTIVE) {
        /* One that was raised beside the graver alarm had something to add. */
        return outranked && graver->raised_ms >= alarm->raised_ms ? COVER_FULL : COVER_NONE;
    }
    pw_alarm_kind peer = pw_alarm_for_limit(other_rate(info->metric), info->side);
    bool has_peer = engine->alarms[peer].state == PW_ALARM_STATE_ACTIVE;
    /* A peer whose own rate is withheld would not notice this one getting worse. */
    if (outranked || (has_peer && !apart && (other.shown || !own.shown))) {
        return COVER_FULL;
    }
    return graver != NULL || has_peer || (held_back && apart) ? COVER_DOUBTFUL : COVER_NONE;
}

pw_limit_verdict pw_rates_review(pw_alarm_engine *engine, pw_alarm_kind kind,
                                 pw_limit_verdict verdict, const pw_reading *readings,
                                 int64_t elapsed_ms, float *value)
{
    const pw_alarm_info *info = pw_alarm_describe(kind);
    if (info->metric != PW_METRIC_HEART_RATE && info->metric != PW_METRIC_PULSE_RATE) {
        return verdict;
    }
    const pw_alarm *alarm = &engine->alarms[kind];
    pw_held_breach *held = &engine->watches[kind - PW_CONDITION_COUNT].held;
    bool listed = alarm->state != PW_ALARM_STATE_INACTIVE;
    /* A withheld rate is no recovery, unless the other is there to judge by. */
    bool unseen = verdict == PW_LIMIT_UNDECIDED && !readings[info->metric].shown &&
                  !readings[other_rate(info->metric)].shown;
    bool due = verdict == PW_LIMIT_BREACHED ||
               (unseen && (held->is_held || alarm->state == PW_ALARM_STATE_ACTIVE));
    if (due && verdict != PW_LIMIT_BREACHED) {
        *value = listed ? alarm->value : held->value;
    }
    cover found =
        due || listed ? find_cover(engine, alarm, info, readings, held->is_held) : COVER_NONE;
    int64_t doubted_ms = found == COVER_DOUBTFUL ? held->doubted_ms + elapsed_ms : 0;
    if (found == COVER_NONE || doubted_ms >= LAG_MS) {
        *held = (pw_held_breach){0};
        return due && !listed ? PW_LIMIT_BREACHED : verdict;
    }
    *held = (pw_held_breach){.is_held = due, .value = *value, .doubted_ms = doubted_ms};
    return PW_LIMIT_CLEAR;
}
