#include "server/ward/service/monitor_values.h"

#include "proto/frame.h"

enum {
    SAVE_EVERY_FRAMES = 10 * PW_FRAMES_PER_S
};

void pw_monitor_withhold_older(pw_monitor_report *report, int64_t age_ms)
{
    for (size_t i = 0; i < report->value_count; i++) {
        pw_monitor_value *value = &report->values[i];
        if (value->intermittent && value->age_ms > age_ms) {
            value->has_value = false;
            value->reason = PW_REASON_NOT_MEASURED;
        }
    }
}

void pw_monitor_omit_repeats(const pw_monitor_report *report, pw_reading readings[PW_METRIC_COUNT])
{
    for (size_t i = 0; i < report->value_count; i++) {
        if (report->values[i].has_metric && report->values[i].repeated) {
            readings[report->values[i].metric] = (pw_reading){0};
        }
    }
}

static bool is_due(const pw_monitor_value *value, uint64_t sequence)
{
    if (value->intermittent) {
        return !value->repeated && (sequence + 1) % PW_FRAMES_PER_S == 0;
    }
    return (sequence + 1) % SAVE_EVERY_FRAMES == 0 &&
           value->age_ms < SAVE_EVERY_FRAMES * PW_FRAME_MS;
}

json_t *pw_monitor_parameters_to_save(const pw_monitor_report *report, uint64_t sequence,
                                      int64_t ended_ms)
{
    json_t *list = NULL;
    for (size_t i = 0; i < report->value_count; i++) {
        const pw_monitor_value *value = &report->values[i];
        if (!value->has_metric && value->has_value && is_due(value, sequence)) {
            list = list != NULL ? list : json_array();
            json_array_append_new(list, json_pack("{s:s, s:s, s:s, s:f, s:I}", "code", value->code,
                                                  "label", value->label, "unit", value->unit,
                                                  "value", (double)value->value, "at_ms",
                                                  (json_int_t)(ended_ms - value->age_ms)));
        }
    }
    return list;
}
