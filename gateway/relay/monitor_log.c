#include "gateway/relay/monitor_log.h"

#include <string.h>

#include "support/text.h"

enum {
    /* Messages this close together are parts of one report. */
    BURST_MS = 200,
    /* Longer than a retransmission, for a device that sends many times a second. */
    LEAST_PATIENCE_MS = 2000,
    /* A device with a period up to this streams, and its silence is on the screen within 5 s. */
    STREAMING_PERIOD_MS = 2500,
    STREAMING_PATIENCE_MS = 4400,
    /* The messages of a first report, and the answers to first requests, come within this. */
    START_MS = 3000,
    /* In so long a monitor has mentioned every value and alarm again. */
    SETTLE_MS = 12000,
    FAULT_SHOWN_MS = 60000,
    /* A reading that is older when it is first heard of belongs to an earlier run's record. */
    NEW_READING_MS = 90000,
    /* A message's time is often in whole seconds, so a reading's age is no more exact than this. */
    DATING_ERROR_MS = 2000,
};

void pw_monitor_log_init(pw_monitor_log *log, int32_t longest_period_ms, int64_t now_ms)
{
    *log = (pw_monitor_log){.longest_period_ms = longest_period_ms, .heard_ms = now_ms};
}

/* The link */

/* One driver serves monitors that send each second and each minute. One outage is no period. */
static int64_t period_ms(const pw_monitor_log *log)
{
    int64_t longest_ms = 0;
    int64_t second_longest_ms = 0;
    for (size_t i = 0; i < PW_MONITOR_INTERVALS; i++) {
        int64_t interval_ms = log->intervals_ms[i];
        if (interval_ms > second_longest_ms) {
            second_longest_ms = interval_ms < longest_ms ? interval_ms : longest_ms;
            longest_ms = interval_ms > longest_ms ? interval_ms : longest_ms;
        }
    }
    bool known = second_longest_ms > 0 && second_longest_ms < log->longest_period_ms;
    return known ? second_longest_ms : log->longest_period_ms;
}

/* Half a period short of three, which leaves time for the alarm to reach a screen. */
static bool is_silent(const pw_monitor_log *log, int64_t now_ms)
{
    int64_t period = period_ms(log);
    int64_t patience_ms = period * 5 / 2;
    if (period <= STREAMING_PERIOD_MS && patience_ms > STREAMING_PATIENCE_MS) {
        patience_ms = STREAMING_PATIENCE_MS;
    }
    return now_ms - log->heard_ms >
           (patience_ms > LEAST_PATIENCE_MS ? patience_ms : LEAST_PATIENCE_MS);
}

bool pw_monitor_log_is_heard(const pw_monitor_log *log, int64_t now_ms)
{
    return log->was_heard && !is_silent(log, now_ms);
}

void pw_monitor_log_break(pw_monitor_log *log)
{
    log->is_broken = true;
    for (size_t i = 0; i < log->alarm_count; i++) {
        log->alarms[i].in_doubt = true;
    }
}

void pw_monitor_log_message(pw_monitor_log *log, int64_t now_ms)
{
    if (is_silent(log, now_ms)) {
        pw_monitor_log_break(log);
    }
    if (!log->was_heard || log->is_broken) {
        log->resumed_ms = now_ms;
        log->fault[0] = '\0';
    }
    log->first_heard_ms = log->was_heard ? log->first_heard_ms : now_ms;
    log->was_heard = true;
    log->is_broken = false;
    log->heard_ms = now_ms;
}

static void note_measuring(pw_monitor_log *log)
{
    int64_t interval_ms = log->heard_ms - log->measuring_ms;
    if (log->measuring_ms != 0 && interval_ms < BURST_MS) {
        return;
    }
    if (log->measuring_ms != 0) {
        log->intervals_ms[log->interval_count++ % PW_MONITOR_INTERVALS] = interval_ms;
    }
    log->measuring_ms = log->heard_ms;
}

void pw_monitor_log_wave(pw_monitor_log *log)
{
    note_measuring(log);
}

void pw_monitor_log_fault(pw_monitor_log *log, const char *text, int64_t now_ms)
{
    pw_text_copy(log->fault, sizeof log->fault, text);
    log->fault_ms = now_ms;
}

/* Values */

static bool is_same_value(const pw_device_observation *one, const pw_device_observation *other)
{
    return one->has_metric == other->has_metric &&
           (one->has_metric ? one->metric == other->metric : strcmp(one->code, other->code) == 0);
}

/* When there is no room, one with a metric takes the place of one without. */
static pw_logged_value *place_for_value(pw_monitor_log *log, const pw_device_observation *said)
{
    pw_logged_value *place = NULL;
    for (size_t i = 0; i < log->value_count; i++) {
        if (is_same_value(&log->values[i].said, said)) {
            return &log->values[i];
        }
        place = said->has_metric && !log->values[i].said.has_metric ? &log->values[i] : place;
    }
    if (log->value_count < PW_MONITOR_MAX_VALUES) {
        place = &log->values[log->value_count++];
    }
    if (place != NULL) {
        *place = (pw_logged_value){0};
    }
    return place;
}

void pw_monitor_log_observation(pw_monitor_log *log, const pw_device_message *message,
                                const pw_device_observation *observation)
{
    note_measuring(log);
    pw_logged_value *value = place_for_value(log, observation);
    if (value == NULL) {
        return;
    }
    pw_device_observation said = *observation;
    int64_t age_ms = message->time_ms - said.measured_ms;
    bool has_earlier = said.intermittent && value->has_had_value;
    bool is_same = has_earlier && said.value == value->said.value;
    if (has_earlier && !is_same && said.has_value && !said.age_unknown &&
        log->heard_ms - age_ms < value->measured_ms - DATING_ERROR_MS) {
        return; /* an older reading, sent late */
    }
    value->is_in_every_report |=
        is_same && said.undated && log->heard_ms - value->heard_ms < 2 * period_ms(log);
    bool repeats = is_same && (said.age_unknown || value->is_in_every_report ||
                               said.measured_ms == value->said.measured_ms);
    if (said.has_value && said.age_unknown && !repeats) {
        /* It may be another patient's. */
        said.has_value = false;
        said.reason = PW_REASON_NOT_MEASURED;
    }
    if (said.has_value && !repeats) {
        value->measured_ms = log->heard_ms - (age_ms > 0 ? age_ms : 0);
        value->repeated = said.intermittent && !value->has_had_value && age_ms > NEW_READING_MS;
        value->has_had_value = true;
    } else {
        said.value = value->said.value;
        said.measured_ms = value->said.measured_ms;
    }
    value->said = said;
    value->heard_ms = log->heard_ms;
}

static int32_t age_of(int64_t time_ms, int64_t now_ms)
{
    int64_t age_ms = now_ms - time_ms;
    return age_ms < 0 ? 0 : age_ms > INT32_MAX ? INT32_MAX : (int32_t)age_ms;
}

static pw_monitor_value report_value(const pw_logged_value *value, int64_t now_ms, bool silent)
{
    const pw_device_observation *said = &value->said;
    pw_monitor_value reported = {
        .has_metric = said->has_metric,
        .metric = said->metric,
        .has_value = said->has_value,
        .value = (float)said->value,
        .reason = said->reason,
        .age_ms = value->has_had_value ? age_of(value->measured_ms, now_ms) : 0,
        .intermittent = said->intermittent,
        .repeated = value->repeated,
    };
    pw_text_copy(reported.code, sizeof reported.code, said->code);
    pw_text_copy(reported.label, sizeof reported.label, said->label);
    pw_text_copy(reported.unit, sizeof reported.unit, said->unit);
    if (silent && !said->intermittent && (said->has_value || said->reason != PW_REASON_NO_SENSOR)) {
        reported.has_value = false;
        reported.reason = PW_REASON_MONITOR_SILENT;
    } else if (said->has_value && reported.age_ms > said->fresh_ms) {
        reported.has_value = false;
        reported.reason = said->intermittent ? PW_REASON_TOO_OLD : PW_REASON_NO_DATA;
    }
    return reported;
}

/* Many monitors say that a sensor is unplugged only by leaving its values out. */
static bool is_withdrawn(const pw_monitor_log *log, const pw_logged_value *value)
{
    int64_t since_ms = value->heard_ms > log->resumed_ms ? value->heard_ms : log->resumed_ms;
    return !value->said.intermittent &&
           log->heard_ms - since_ms > (int64_t)value->said.fresh_ms + SETTLE_MS;
}

static void report_values(pw_monitor_log *log, int64_t now_ms, bool ends_second,
                          pw_monitor_report *report)
{
    size_t kept = 0;
    for (size_t i = 0; i < log->value_count; i++) {
        pw_logged_value value = log->values[i];
        if (!is_withdrawn(log, &value)) {
            report->values[kept] = report_value(&value, now_ms, report->state == PW_MONITOR_SILENT);
            value.repeated |= value.said.intermittent && ends_second;
            log->values[kept++] = value;
        }
    }
    report->value_count = log->value_count = kept;
}

/* Alarms */

/* When there is no room, a graver alarm takes the place of the least grave. */
static pw_logged_alarm *place_for_alarm(pw_monitor_log *log, const pw_device_alarm *said)
{
    pw_logged_alarm *place = &log->alarms[0];
    for (size_t i = 0; i < log->alarm_count; i++) {
        if (strcmp(log->alarms[i].said.code, said->code) == 0) {
            return &log->alarms[i];
        }
        place = log->alarms[i].said.priority < place->said.priority ? &log->alarms[i] : place;
    }
    bool is_full = log->alarm_count == PW_MONITOR_MAX_ALARMS;
    if (said->state == PW_DEVICE_ALARM_ENDED ||
        (is_full && place->said.priority >= said->priority)) {
        return NULL;
    }
    place = is_full ? place : &log->alarms[log->alarm_count++];
    *place = (pw_logged_alarm){.began_ms = log->heard_ms};
    return place;
}

void pw_monitor_log_alarm(pw_monitor_log *log, const pw_device_alarm *alarm)
{
    pw_logged_alarm *place = place_for_alarm(log, alarm);
    if (place != NULL && alarm->state == PW_DEVICE_ALARM_ENDED) {
        place->said.state = alarm->state;
    } else if (place != NULL) {
        place->said = *alarm;
        place->in_doubt = false;
    }
}

static pw_monitor_alarm report_alarm(const pw_logged_alarm *alarm, int64_t now_ms)
{
    const pw_device_alarm *said = &alarm->said;
    pw_monitor_alarm reported = {
        .priority = said->priority,
        .technical = said->technical,
        .silenced = said->state == PW_DEVICE_ALARM_SILENCED,
        .has_kind = said->has_kind,
        .kind = said->kind,
        .age_ms = age_of(alarm->began_ms, now_ms),
    };
    pw_text_copy(reported.code, sizeof reported.code, said->code);
    pw_text_copy(reported.text, sizeof reported.text, said->text);
    return reported;
}

/* However short an alarm was, one frame has it. */
static void report_alarms(pw_monitor_log *log, int64_t now_ms, pw_monitor_report *report)
{
    bool settled = !log->is_broken && log->heard_ms - log->resumed_ms > SETTLE_MS;
    size_t kept = 0;
    for (size_t i = 0; i < log->alarm_count; i++) {
        pw_logged_alarm alarm = log->alarms[i];
        bool ended = alarm.said.state == PW_DEVICE_ALARM_ENDED || (alarm.in_doubt && settled);
        if (!ended || !alarm.was_reported) {
            report->alarms[kept] = report_alarm(&alarm, now_ms);
            alarm.was_reported = true;
            log->alarms[kept++] = alarm;
        }
    }
    report->alarm_count = log->alarm_count = kept;
}

/* A frame */

static pw_monitor_state state_of(const pw_monitor_log *log, int64_t now_ms)
{
    if (is_silent(log, now_ms)) {
        return PW_MONITOR_SILENT;
    }
    return log->was_heard && now_ms - log->first_heard_ms >= START_MS ? PW_MONITOR_LIVE
                                                                      : PW_MONITOR_STARTING;
}

void pw_monitor_log_report(pw_monitor_log *log, int64_t now_ms, bool ends_second,
                           pw_monitor_report *report)
{
    report->state = state_of(log, now_ms);
    report->was_heard = log->was_heard;
    report->silent_ms = log->was_heard ? age_of(log->heard_ms, now_ms) : 0;
    bool shows_fault = report->state != PW_MONITOR_LIVE || now_ms - log->fault_ms < FAULT_SHOWN_MS;
    pw_text_copy(report->fault, sizeof report->fault, shows_fault ? log->fault : "");
    report_values(log, now_ms, ends_second, report);
    report_alarms(log, now_ms, report);
}
