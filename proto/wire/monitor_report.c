#include "proto/wire/monitor_report.h"

#include <math.h>
#include <string.h>

#include "support/text.h"
#include "support/utf8.h"

static Pulseward__V1__Observation encode_value(const pw_monitor_value *value)
{
    Pulseward__V1__Observation message = PULSEWARD__V1__OBSERVATION__INIT;
    if (value->has_metric) {
        message.metric = pw_protobuf_text(pw_metrics[value->metric].name);
    } else {
        message.code = pw_protobuf_text(value->code);
        message.label = pw_protobuf_text(value->label);
        message.unit = pw_protobuf_text(value->unit);
    }
    if (value->has_value) {
        message.value = value->value;
    } else {
        message.reason = pw_protobuf_text(pw_reasons[value->reason].name);
    }
    message.age_ms = (uint32_t)value->age_ms;
    message.intermittent = value->intermittent;
    message.repeated = value->repeated;
    return message;
}

static Pulseward__V1__MonitorAlarm encode_alarm(const pw_monitor_alarm *alarm)
{
    Pulseward__V1__MonitorAlarm message = PULSEWARD__V1__MONITOR_ALARM__INIT;
    message.code = pw_protobuf_text(alarm->code);
    message.text = pw_protobuf_text(alarm->text);
    message.priority = alarm->priority;
    message.technical = alarm->technical;
    message.silenced = alarm->silenced;
    message.kind = pw_protobuf_text(alarm->has_kind ? pw_alarm_describe(alarm->kind)->name : "");
    message.age_ms = (uint32_t)alarm->age_ms;
    return message;
}

Pulseward__V1__MonitorReport *pw_monitor_report_build(const pw_monitor_report *report,
                                                      pw_monitor_report_tree *tree)
{
    for (size_t i = 0; i < report->value_count; i++) {
        tree->values[i] = encode_value(&report->values[i]);
        tree->value_list[i] = &tree->values[i];
    }
    for (size_t i = 0; i < report->alarm_count; i++) {
        tree->alarms[i] = encode_alarm(&report->alarms[i]);
        tree->alarm_list[i] = &tree->alarms[i];
    }
    Pulseward__V1__MonitorReport *message = &tree->message;
    pulseward__v1__monitor_report__init(message);
    message->state = report->state;
    message->was_heard = report->was_heard;
    message->silent_ms = (uint32_t)report->silent_ms;
    message->wave_delay_ms = (uint32_t)report->wave_delay_ms;
    message->fault = pw_protobuf_text(report->fault);
    message->n_observations = report->value_count;
    message->observations = tree->value_list;
    message->n_alarms = report->alarm_count;
    message->alarms = tree->alarm_list;
    return message;
}

static int32_t decode_duration(uint32_t duration_ms)
{
    return duration_ms < INT32_MAX ? (int32_t)duration_ms : INT32_MAX;
}

/* A text that is too long or has an odd letter is no reason to lose the alarm that it names. */
static void decode_words(char *copy, size_t size, const char *text)
{
    pw_text_copy(copy, size, text);
    if (!pw_utf8_is_printable(copy)) {
        pw_protobuf_keep_ascii(copy);
    }
}

static pw_reason reason_named(const char *name)
{
    for (pw_reason reason = 0; reason < PW_REASON_COUNT; reason++) {
        if (strcmp(pw_reasons[reason].name, name) == 0) {
            return reason;
        }
    }
    return PW_REASON_NO_DATA;
}

static void decode_value(const Pulseward__V1__Observation *message, pw_monitor_value *value)
{
    *value = (pw_monitor_value){
        .has_value = message->reason[0] == '\0' && isfinite(message->value),
        .age_ms = decode_duration(message->age_ms),
        .intermittent = message->intermittent,
        .repeated = message->repeated,
    };
    if (value->has_value) {
        value->value = message->value;
    } else {
        value->reason = reason_named(message->reason);
    }
    bool is_named = message->metric[0] != '\0';
    value->has_metric = is_named && pw_metric_find(message->metric, &value->metric);
    if (!value->has_metric) {
        decode_words(value->code, sizeof value->code, is_named ? message->metric : message->code);
        decode_words(value->label, sizeof value->label,
                     message->label[0] != '\0' ? message->label : value->code);
        decode_words(value->unit, sizeof value->unit, message->unit);
    }
}

static void decode_alarm(const Pulseward__V1__MonitorAlarm *message, pw_monitor_alarm *alarm)
{
    *alarm = (pw_monitor_alarm){
        .priority = message->priority < PW_PRIORITY_COUNT ? message->priority : PW_PRIORITY_HIGH,
        .technical = message->technical,
        .silenced = message->silenced,
        .age_ms = decode_duration(message->age_ms),
    };
    alarm->has_kind = pw_alarm_find(message->kind, &alarm->kind);
    decode_words(alarm->code, sizeof alarm->code, message->code);
    decode_words(alarm->text, sizeof alarm->text, message->text);
}

bool pw_monitor_report_read(const Pulseward__V1__MonitorReport *message, pw_monitor_report *report,
                            pw_error *error)
{
    if (message->n_observations > PW_MONITOR_MAX_VALUES ||
        message->n_alarms > PW_MONITOR_MAX_ALARMS) {
        return PW_FAIL(error, "it has %zu observations and %zu alarms, and the most are %d and %d",
                       message->n_observations, message->n_alarms, PW_MONITOR_MAX_VALUES,
                       PW_MONITOR_MAX_ALARMS);
    }
    report->state = message->state < PW_MONITOR_STATE_COUNT ? message->state : PW_MONITOR_SILENT;
    report->was_heard = message->was_heard;
    report->silent_ms = decode_duration(message->silent_ms);
    report->wave_delay_ms = decode_duration(message->wave_delay_ms);
    decode_words(report->fault, sizeof report->fault, message->fault);
    report->value_count = message->n_observations;
    report->alarm_count = message->n_alarms;
    for (size_t i = 0; i < report->value_count; i++) {
        decode_value(message->observations[i], &report->values[i]);
    }
    for (size_t i = 0; i < report->alarm_count; i++) {
        decode_alarm(message->alarms[i], &report->alarms[i]);
    }
    return true;
}
