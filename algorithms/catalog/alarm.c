#include "algorithms/catalog/alarm.h"

#include <string.h>

const char *const pw_priority_names[PW_PRIORITY_COUNT] = {"low", "medium", "high"};

/* Any sensor may be the source of a metric that is not named here. */
#define SENSORS_OF(metric)                                                                         \
    ((metric) == PW_METRIC_SPO2 || (metric) == PW_METRIC_PULSE_RATE ? PW_ALARM_SENSOR_PROBE        \
     : (metric) == PW_METRIC_HEART_RATE                             ? PW_ALARM_SENSOR_ECG          \
                                                                    : PW_ALARM_SENSOR_ANY)

/* A row of metrics.def begins `.name = "spo2", .label = "SpO₂"`, and `word` is joined to each. */
#define LIMIT_ALARM(id, limit_side, word, name_field, label_field)                                 \
    {name_field "_" word,                                                                          \
     label_field " " word,                                                                         \
     .advice = "The value is beyond this patient's limit. See the patient.",                       \
     .priority = PW_PRIORITY_MEDIUM,                                                               \
     .rank = PW_RANK_PHYSIOLOGICAL,                                                                \
     .sensors = SENSORS_OF(PW_METRIC_##id),                                                        \
     .is_limit = true,                                                                             \
     .metric = PW_METRIC_##id,                                                                     \
     .side = (limit_side)},

static const pw_alarm_info ALARMS[PW_ALARM_KIND_COUNT] = {
#define PW_ALARM(id, ...) {__VA_ARGS__},
#include "algorithms/catalog/alarms.def"
#undef PW_ALARM
#define PW_METRIC(id, name_field, label_field, ...)                                                \
    LIMIT_ALARM(id, PW_SIDE_LOW, "low", name_field, label_field)                                   \
    LIMIT_ALARM(id, PW_SIDE_HIGH, "high", name_field, label_field)
#include "algorithms/catalog/metrics.def"
#undef PW_METRIC
};

const pw_alarm_info *pw_alarm_describe(pw_alarm_kind kind)
{
    return &ALARMS[kind];
}

bool pw_alarm_exists(pw_alarm_kind kind)
{
    const pw_alarm_info *info = pw_alarm_describe(kind);
    return !info->is_limit || pw_metrics[info->metric].alarms;
}

pw_alarm_kind pw_alarm_for_limit(pw_metric metric, pw_side side)
{
    return PW_ALARM_FOR_LIMIT(metric, side);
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

bool pw_alarm_is_arrest(pw_alarm_kind kind)
{
    return pw_alarm_describe(kind)->rank >= PW_RANK_ARREST;
}

pw_alarm_kind pw_alarm_shared_row(bool technical, pw_priority priority)
{
    static const pw_alarm_kind ROWS[][PW_PRIORITY_COUNT] = {
        {PW_ALARM_MONITOR_ADVISORY, PW_ALARM_MONITOR_CAUTION, PW_ALARM_MONITOR_WARNING},
        {PW_ALARM_MONITOR_NOTICE, PW_ALARM_MONITOR_FAULT, PW_ALARM_MONITOR_FAILURE},
    };
    return ROWS[technical][priority];
}
