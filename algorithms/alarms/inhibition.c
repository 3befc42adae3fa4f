#include "algorithms/alarms/inhibition.h"

#include <stddef.h>

#include "support/macros.h"

enum {
    /* The two rates are averaged differently, so after a change one may trail for this long. */
    RATE_LAG_MS = 10000,
    MOST_KINDS_IN_SET = 6,
};

/* A rate that is worse than the other by this share may be news, as when beats eject no blood. */
static const float APART_SHARE = 0.1F;

typedef enum {
    IN_STANDBY,
    /* While the other alarm is active. */
    WHILE_ACTIVE,
    /* Likewise, unless for RATE_LAG_MS this rate is clearly worse than the other rate. */
    WHILE_RATES_AGREE,
    /* Likewise, if the other rate is shown. It never takes the place of a listed alarm. */
    CAME_FIRST,
    /* While the value is withheld and the other alarm is listed, even latched. */
    WHILE_WITHHELD,
    /* While the value is withheld for the row's reason. It must be seen to alarm again. */
    WITHHELD_BY_IT,
} inhibition_terms;

typedef struct {
    pw_alarm_kind kinds[MOST_KINDS_IN_SET];
    size_t count;
    bool is_inverted;
    bool has_every_limit;
} kind_set;

typedef struct {
    kind_set held;
    kind_set by; /* a plain list */
    inhibition_terms terms;
    pw_reason reason; /* for WITHHELD_BY_IT */
} inhibition_rule;

/* clang-format off */
#define COUNT_KINDS(...) PW_COUNT_OF(((pw_alarm_kind[]){__VA_ARGS__}))
#define ANY_OF(...) {.kinds = {__VA_ARGS__}, .count = COUNT_KINDS(__VA_ARGS__)}
#define ALL_BUT(...) {.kinds = {__VA_ARGS__}, .count = COUNT_KINDS(__VA_ARGS__), .is_inverted = true}
#define EVERY_LIMIT {.has_every_limit = true}
#define LOW(metric) PW_ALARM_FOR_LIMIT(PW_METRIC_##metric, PW_SIDE_LOW)
#define HIGH(metric) PW_ALARM_FOR_LIMIT(PW_METRIC_##metric, PW_SIDE_HIGH)
/* clang-format on */

static const inhibition_rule RULES[] = {
#define PW_INHIBITION(...) {__VA_ARGS__},
#include "algorithms/alarms/inhibitions.def"
#undef PW_INHIBITION
};

typedef enum {
    COVER_NONE,
    COVER_DOUBTFUL, /* the two rates differ, perhaps only because one trails */
    COVER_FULL,
} cover;

static bool contains(const kind_set *set, pw_alarm_kind kind)
{
    bool found = set->has_every_limit && kind >= PW_CONDITION_COUNT;
    for (size_t i = 0; i < set->count; i++) {
        found |= set->kinds[i] == kind;
    }
    return found != set->is_inverted;
}

bool pw_is_inhibited_in_standby(pw_alarm_kind kind)
{
    for (size_t i = 0; i < PW_COUNT_OF(RULES); i++) {
        if (RULES[i].terms == IN_STANDBY && contains(&RULES[i].held, kind)) {
            return true;
        }
    }
    return false;
}

/* The pulse rate for the heart rate's limits, and the reverse. Withheld for any other alarm. */
static pw_reading other_rate(const pw_alarm_info *info, const pw_reading *readings)
{
    if (info->is_limit && info->metric == PW_METRIC_HEART_RATE) {
        return readings[PW_METRIC_PULSE_RATE];
    }
    if (info->is_limit && info->metric == PW_METRIC_PULSE_RATE) {
        return readings[PW_METRIC_HEART_RATE];
    }
    return pw_reading_withheld(PW_REASON_NO_SENSOR);
}

static bool is_worse_than_other_rate(const pw_alarm_info *info, const pw_reading *readings)
{
    pw_reading own = readings[info->metric];
    pw_reading other = other_rate(info, readings);
    return own.shown && other.shown &&
           pw_limit_depth(info->side, other.value, own.value) > APART_SHARE * own.value;
}

static bool is_loud_enough(const pw_alarm *other, const pw_alarm *alarm)
{
    if (alarm->state == PW_ALARM_STATE_INACTIVE) {
        return true;
    }
    return other->priority >= alarm->priority &&
           (alarm->priority < PW_PRIORITY_HIGH || alarm->acknowledged || !other->acknowledged);
}

static cover find_cover(const inhibition_rule *rule, const pw_alarm *other, const pw_alarm *alarm,
                        const pw_alarm_info *info, const pw_reading *readings)
{
    bool is_listed = alarm->state != PW_ALARM_STATE_INACTIVE;
    bool is_active = other->state == PW_ALARM_STATE_ACTIVE;
    pw_reading own = readings[info->metric];
    /* One that was raised beside the other alarm had something to add. */
    bool came_later = is_listed && alarm->run_started_ms > other->run_started_ms;
    bool holds = false;
    bool doubtful = false;
    switch (rule->terms) {
    case IN_STANDBY:
        break;
    case WHILE_ACTIVE:
        holds = is_active;
        break;
    case WHILE_RATES_AGREE:
        holds = is_active && !came_later;
        doubtful = is_worse_than_other_rate(info, readings);
        break;
    case CAME_FIRST:
        holds = is_active && !is_listed;
        /* An alarm whose own rate is withheld would not notice this one getting worse. */
        doubtful = is_worse_than_other_rate(info, readings) ||
                   (own.shown && !other_rate(info, readings).shown);
        break;
    case WHILE_WITHHELD:
        holds = !own.shown && !came_later;
        break;
    case WITHHELD_BY_IT:
        holds = is_active && !own.shown && own.reason == rule->reason;
        break;
    }
    if (!holds || (doubtful && is_listed)) {
        return COVER_NONE;
    }
    return doubtful ? COVER_DOUBTFUL : COVER_FULL;
}

typedef struct {
    cover cover;
    pw_alarm_kind by;
    inhibition_terms terms;
} inhibitor;

static inhibitor find_inhibitor(const pw_alarm_engine *engine, pw_alarm_kind kind,
                                const pw_reading *readings)
{
    const pw_alarm *alarm = &engine->alarms[kind];
    inhibitor best = {.cover = COVER_NONE};
    for (const inhibition_rule *rule = RULES; rule < RULES + PW_COUNT_OF(RULES); rule++) {
        size_t count = contains(&rule->held, kind) ? rule->by.count : 0;
        for (size_t i = 0; i < count; i++) {
            const pw_alarm *other = &engine->alarms[rule->by.kinds[i]];
            if (other->state == PW_ALARM_STATE_INACTIVE || !is_loud_enough(other, alarm)) {
                continue;
            }
            cover found = find_cover(rule, other, alarm, pw_alarm_describe(kind), readings);
            if (found > best.cover) {
                best = (inhibitor){found, other->kind, rule->terms};
            }
        }
    }
    return best;
}

bool pw_is_outstanding(const pw_alarm_engine *engine, pw_alarm_kind kind,
                       const pw_reading readings[PW_METRIC_COUNT])
{
    const pw_alarm_cause *cause = &engine->causes.of[kind];
    const pw_alarm_progress *progress = &engine->progress[kind];
    bool is_active = engine->alarms[kind].state == PW_ALARM_STATE_ACTIVE;
    if (cause->truth != PW_UNKNOWN || !(is_active || progress->inhibition.is_held)) {
        return false;
    }
    pw_priority priority = cause->severity.priority;
    /* A lesser alarm is not brought back on old evidence, nor if the other rate can be judged. */
    return priority == PW_PRIORITY_HIGH ||
           (priority == PW_PRIORITY_MEDIUM && progress->unknown_ms < PW_LIMIT_MEMORY_MS &&
            !other_rate(pw_alarm_describe(kind), readings).shown);
}

bool pw_inhibition_step(pw_alarm_engine *engine, pw_alarm_kind kind, const pw_alarm_inputs *inputs)
{
    const pw_alarm_cause *cause = &engine->causes.of[kind];
    pw_inhibition *inhibition = &engine->progress[kind].inhibition;
    inhibitor found = find_inhibitor(engine, kind, inputs->readings);
    /* The alarm that spoke for a rate has ended, and this rate may only trail the recovery. */
    if (found.cover == COVER_NONE && inhibition->is_held &&
        is_worse_than_other_rate(pw_alarm_describe(kind), inputs->readings)) {
        found = (inhibitor){COVER_DOUBTFUL, inhibition->by, WHILE_RATES_AGREE};
    }
    int64_t doubted_ms =
        found.cover == COVER_DOUBTFUL ? inhibition->doubted_ms + inputs->elapsed_ms : 0;
    if (found.cover == COVER_NONE || doubted_ms >= RATE_LAG_MS) {
        *inhibition = (pw_inhibition){0};
        return false;
    }
    bool is_wanted = cause->is_due || pw_is_outstanding(engine, kind, inputs->readings);
    *inhibition = (pw_inhibition){
        .is_held = is_wanted && found.terms != WITHHELD_BY_IT,
        .by = found.by,
        .doubted_ms = doubted_ms,
    };
    return true;
}
