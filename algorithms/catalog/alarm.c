#include "algorithms/catalog/alarm.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

const char *const pw_priority_names[PW_PRIORITY_COUNT] = {"low", "medium", "high"};

static const pw_alarm_info CONDITIONS[PW_CONDITION_COUNT] = {
#define PW_ALARM(id, ...) {__VA_ARGS__},
#include "algorithms/catalog/alarms.def"
#undef PW_ALARM
};

/* The preprocessor cannot reach into a row of metrics.def, so these are worded at first use. */
typedef struct {
    pw_alarm_info info;
    char name[64];
    char label[64];
} limit_alarm;

static limit_alarm limit_alarms[PW_ALARM_KIND_COUNT - PW_CONDITION_COUNT];

static void word_limit_alarm(pw_metric metric, pw_side side)
{
    limit_alarm *alarm = &limit_alarms[pw_alarm_for_limit(metric, side) - PW_CONDITION_COUNT];
    const char *word = side == PW_SIDE_LOW ? "low" : "high";
    snprintf(alarm->name, sizeof alarm->name, "%s_%s", pw_metrics[metric].name, word);
    snprintf(alarm->label, sizeof alarm->label, "%s %s", pw_metrics[metric].label, word);
    alarm->info = (pw_alarm_info){
        .name = alarm->name,
        .label = alarm->label,
        .advice = "The value is beyond this patient's limit. See the patient.",
        .priority = PW_PRIORITY_MEDIUM,
        .is_limit = true,
        .metric = metric,
        .side = side,
    };
}

static void word_limit_alarms(void)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        word_limit_alarm(metric, PW_SIDE_LOW);
        word_limit_alarm(metric, PW_SIDE_HIGH);
    }
}

const pw_alarm_info *pw_alarm_describe(pw_alarm_kind kind)
{
    if (kind < PW_CONDITION_COUNT) {
        return &CONDITIONS[kind];
    }
    static pthread_once_t worded = PTHREAD_ONCE_INIT;
    pthread_once(&worded, word_limit_alarms);
    return &limit_alarms[kind - PW_CONDITION_COUNT].info;
}

bool pw_alarm_exists(pw_alarm_kind kind)
{
    const pw_alarm_info *info = pw_alarm_describe(kind);
    return !info->is_limit || pw_metrics[info->metric].alarms;
}

pw_alarm_kind pw_alarm_for_limit(pw_metric metric, pw_side side)
{
    return PW_CONDITION_COUNT + 2 * metric + side;
}

bool pw_alarm_find(const char *name, pw_alarm_kind *kind)
{
    for (pw_alarm_kind candidate = 0; candidate < PW_ALARM_KIND_COUNT; candidate++) {
        if (pw_alarm_exists(candidate) && strcmp(pw_alarm_describe(candidate)->name, name) == 0) {
            *kind = candidate;
            return true;
        }
    }
    return false;
}

bool pw_priority_find(const char *name, pw_priority *priority)
{
    for (pw_priority candidate = 0; candidate < PW_PRIORITY_COUNT; candidate++) {
        if (strcmp(pw_priority_names[candidate], name) == 0) {
            *priority = candidate;
            return true;
        }
    }
    return false;
}
