/*
 * The latest that a monitor has said of each value and alarm, and whether it still speaks.
 *
 * It is told what a decoder hears, and makes the report of each frame. Plain data, with no clock:
 * every time is the caller's, which must never step.
 */
#ifndef PW_GATEWAY_RELAY_MONITOR_LOG_H
#define PW_GATEWAY_RELAY_MONITOR_LOG_H

#include "proto/devices/driver.h"
#include "proto/monitor_report.h"

enum {
    PW_MONITOR_INTERVALS = 8
};

typedef struct {
    pw_device_observation said; /* its measured_ms is that of the latest value */
    bool has_had_value;
    bool repeated;
    bool is_in_every_report; /* though it is intermittent and undated, so only a change is new */
    int64_t measured_ms;     /* of the latest value */
    int64_t heard_ms;
} pw_logged_value;

typedef struct {
    pw_device_alarm said;
    int64_t began_ms;
    bool was_reported;
    bool in_doubt; /* the link has broken since it was last mentioned */
} pw_logged_alarm;

typedef struct {
    int32_t longest_period_ms;
    bool was_heard;
    int64_t first_heard_ms;
    int64_t heard_ms;   /* or when the wait began */
    int64_t resumed_ms; /* the first message, or the first after a break */
    bool is_broken;
    int64_t measuring_ms; /* the latest message with a value or a wave; 0 before the first */
    size_t interval_count;
    int64_t intervals_ms[PW_MONITOR_INTERVALS]; /* between such messages */
    char fault[PW_MONITOR_FAULT_SIZE];
    int64_t fault_ms;
    size_t value_count;
    size_t alarm_count;
    pw_logged_value values[PW_MONITOR_MAX_VALUES];
    pw_logged_alarm alarms[PW_MONITOR_MAX_ALARMS];
} pw_monitor_log;

void pw_monitor_log_init(pw_monitor_log *log, int32_t longest_period_ms, int64_t now_ms);

/* Comes before all that the message holds. */
void pw_monitor_log_message(pw_monitor_log *log, int64_t now_ms);
void pw_monitor_log_observation(pw_monitor_log *log, const pw_device_message *message,
                                const pw_device_observation *observation);
void pw_monitor_log_wave(pw_monitor_log *log);
void pw_monitor_log_alarm(pw_monitor_log *log, const pw_device_alarm *alarm);

void pw_monitor_log_fault(pw_monitor_log *log, const char *text, int64_t now_ms);

/* The connection is gone, and with it the decoder that would have said when each alarm ends. */
void pw_monitor_log_break(pw_monitor_log *log);

/* Whether the monitor has spoken, and has not fallen silent since. */
bool pw_monitor_log_is_heard(const pw_monitor_log *log, int64_t now_ms);

/* Fills all but `wave_delay_ms`. `ends_second` says that the server trends this frame. */
void pw_monitor_log_report(pw_monitor_log *log, int64_t now_ms, bool ends_second,
                           pw_monitor_report *report);

#endif
