/*
 * What another maker's monitor says, as it stands at the end of a frame. Plain data.
 *
 * Every frame of a monitor's stream carries the whole of it, and no frame depends on an earlier
 * one. So a hole, a backlog and a server's restart need no rules of their own.
 */
#ifndef PW_PROTO_MONITOR_REPORT_H
#define PW_PROTO_MONITOR_REPORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/catalog/alarm.h"
#include "algorithms/catalog/reading.h"

/* Sizes count the NUL. Every text is printable UTF-8. */
enum {
    PW_MONITOR_MAX_VALUES = 48,
    PW_MONITOR_MAX_ALARMS = 16,
    PW_MONITOR_MAX_RATE_HZ = 1000, /* of a wave; it leaves a frame room for the report */
    PW_MONITOR_CODE_SIZE = 32,
    PW_MONITOR_LABEL_SIZE = 48,
    PW_MONITOR_UNIT_SIZE = 16,
    PW_MONITOR_TEXT_SIZE = 96,
    PW_MONITOR_FAULT_SIZE = 200,
};

/* These numbers are on the wire, and are the samples of a monitor_status channel. */
typedef enum {
    PW_MONITOR_STARTING, /* it has not yet had the time to say all that it has */
    PW_MONITOR_LIVE,
    PW_MONITOR_SILENT,
    PW_MONITOR_STATE_COUNT
} pw_monitor_state;

typedef struct {
    bool has_metric; /* if not, the three texts say what it is */
    pw_metric metric;
    char code[PW_MONITOR_CODE_SIZE];
    char label[PW_MONITOR_LABEL_SIZE];
    char unit[PW_MONITOR_UNIT_SIZE];
    bool has_value;
    float value;
    pw_reason reason;  /* unless has_value */
    int32_t age_ms;    /* of the latest value, even one that is no longer shown; 0 if none came */
    bool intermittent; /* taken now and then, as by an arm cuff */
    bool repeated;     /* it is intermittent, and an earlier second has brought this reading */
} pw_monitor_value;

/* Whether it is shown under the monitor's own label: it has no metric, but has its sensor. */
static inline bool pw_monitor_value_is_parameter(const pw_monitor_value *value)
{
    return !value->has_metric && (value->has_value || value->reason != PW_REASON_NO_SENSOR);
}

/* One that stands. */
typedef struct {
    char code[PW_MONITOR_CODE_SIZE];
    char text[PW_MONITOR_TEXT_SIZE];
    pw_priority priority;
    bool technical;
    bool silenced; /* at the monitor */
    bool has_kind;
    pw_alarm_kind kind; /* our alarm for the same event */
    int32_t age_ms;
    bool unconfirmed; /* the pulse contradicts it. The server's analysis adds this. */
} pw_monitor_alarm;

typedef struct {
    pw_monitor_state state;
    bool was_heard;
    int32_t silent_ms;                 /* since its last message, if it was heard */
    int32_t wave_delay_ms;             /* how much older than the frame its samples are */
    char fault[PW_MONITOR_FAULT_SIZE]; /* what is wrong with the link, for a person; or empty */
    size_t value_count;
    size_t alarm_count;
    pw_monitor_value values[PW_MONITOR_MAX_VALUES];
    pw_monitor_alarm alarms[PW_MONITOR_MAX_ALARMS];
} pw_monitor_report;

/* Within the metric's range, but that a monitor counts a failing heart all the way down. */
static inline bool pw_monitor_can_measure(pw_metric metric, double value)
{
    double least = metric == PW_METRIC_HEART_RATE ? 0 : pw_metrics[metric].min;
    return value >= least && value <= pw_metrics[metric].max;
}

/* Which monitor a stream is of. Both are empty for a stream of our own sensors. */
typedef struct {
    char make[PW_MONITOR_TEXT_SIZE];
    char link[PW_MONITOR_TEXT_SIZE]; /* its port or address */
} pw_monitor_identity;

#endif
