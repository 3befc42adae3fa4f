#include "server/web/api/views.h"

#include <math.h>

#include "server/ward/chart/limits.h"
#include "support/clock.h"

enum {
    PARAMETER_DECIMALS = 3 /* more than any monitor shows */
};

json_t *pw_view_number(double value, int decimals)
{
    if (!isfinite(value)) {
        return json_null();
    }
    if (decimals == 0) {
        return json_integer(llround(value));
    }
    double scale = pow(10, decimals);
    return json_real(round(value * scale) / scale);
}

json_t *pw_view_optional(int64_t value)
{
    return value != 0 ? json_integer(value) : json_null();
}

static json_t *view_value(pw_metric metric, float value)
{
    return pw_view_number(pw_metric_round(metric, value), pw_metrics[metric].decimals);
}

json_t *pw_view_limits(pw_metric metric, pw_limits limits)
{
    return json_pack("{s:o, s:o}", "low", view_value(metric, limits.low), "high",
                     view_value(metric, limits.high));
}

json_t *pw_view_user(const pw_user *user)
{
    json_t *wards = user->ward_count > 0 ? json_array() : json_null();
    for (size_t i = 0; i < user->ward_count; i++) {
        json_array_append_new(wards, json_string(user->wards[i]));
    }
    return json_pack("{s:s, s:s, s:o}", "name", user->name, "role", pw_user_role_names[user->role],
                     "wards", wards);
}

static json_t *view_patient(const pw_bed *bed)
{
    if (bed->admission_id == 0) {
        return json_null();
    }
    json_t *view = pw_chart_to_json(bed->chart);
    json_object_del(view, "limits");
    json_object_set_new(view, "admission", json_integer(bed->admission_id));
    json_object_set_new(view, "admitted_ms", json_integer(bed->admitted_ms));
    return view;
}

static json_t *view_news2(const pw_bed *bed)
{
    bool applies = bed->admission_id != 0 && pw_chart_suits_news2(bed->chart, pw_wall_ms());
    return applies ? pw_news2_to_json(&bed->news2) : json_null();
}

static json_t *view_cuff(const pw_bed *bed)
{
    if (!bed->has_cuff) {
        return json_null();
    }
    const pw_cuff_term *state = &pw_cuff_states[bed->cuff.state];
    pw_cuff_term cause = {0};
    if (bed->cuff.cause != PW_CUFF_CAUSE_NONE) {
        cause = pw_cuff_causes[bed->cuff.cause];
    }
    return json_pack("{s:s, s:s, s:s?, s:s?, s:i, s:b}", "state", state->name, "state_label",
                     state->label, "cause", cause.name, "cause_label", cause.label, "finger",
                     (int)bed->cuff.finger, "separated", bed->cuff.separated);
}

static json_t *view_pressure_source(const pw_pressure_source *source)
{
    return source ? json_pack("{s:s, s:s}", "name", source->name, "label", source->label)
                  : json_null();
}

/* Null for none, which is NULL or empty. */
static json_t *view_name(const char *name)
{
    return name && *name ? json_string(name) : json_null();
}

static void add_metrics(json_t *view, const pw_bed *bed)
{
    json_t *vitals = json_object();
    json_t *reasons = json_object();
    json_t *sources = json_object();
    json_t *times = json_object();
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const char *name = pw_metrics[metric].name;
        const pw_reading *reading = &bed->readings[metric];
        json_object_set_new(vitals, name,
                            view_value(metric, reading->shown ? reading->value : NAN));
        if (!reading->shown) {
            json_object_set_new(reasons, name, json_string(pw_reasons[reading->reason].name));
        } else {
            json_object_set_new(times, name, json_integer(reading->measured_ms));
        }
        if (reading->source != PW_SOURCE_NONE) {
            json_object_set_new(sources, name, json_string(pw_source_table[reading->source].name));
        }
    }
    json_object_set_new(view, "limits", pw_limits_to_json(bed->chart->limits));
    json_object_set_new(view, "vitals", vitals);
    json_object_set_new(view, "reasons", reasons);
    json_object_set_new(view, "sources", sources);
    json_object_set_new(view, "measured_ms", times);
}

static json_t *view_location(const pw_location *location)
{
    if (!*location->unit) {
        return json_null();
    }
    return json_pack("{s:s, s:s, s:s, s:s}", "unit", location->unit, "room", location->room, "bed",
                     location->bed, "facility", location->facility);
}

static json_t *view_parameter(const pw_monitor_value *value, int64_t frame_ms)
{
    json_t *view = json_pack(
        "{s:s, s:s, s:s, s:o}", "code", value->code, "label", value->label, "unit", value->unit,
        "value", value->has_value ? pw_view_number(value->value, PARAMETER_DECIMALS) : json_null());
    if (value->has_value) {
        json_object_set_new(view, "measured_ms", json_integer(frame_ms - value->age_ms));
    } else {
        json_object_set_new(view, "reason", json_string(pw_reasons[value->reason].name));
    }
    return view;
}

static json_t *view_parameters(const pw_bed *bed)
{
    json_t *list = json_array();
    for (size_t d = 0; d < bed->device_count; d++) {
        const pw_monitor_report *report = bed->devices[d].status->report;
        for (size_t i = 0; report != NULL && i < report->value_count; i++) {
            if (pw_monitor_value_is_parameter(&report->values[i])) {
                json_array_append_new(list, view_parameter(&report->values[i], bed->measured_ms));
            }
        }
    }
    return list;
}

static json_t *view_monitor(const pw_device_status *status)
{
    static const char *const STATES[PW_MONITOR_STATE_COUNT] = {"starting", "live", "silent"};
    const pw_monitor_report *report = status->report;
    if (status->monitor.make[0] == '\0') {
        return json_null();
    }
    return json_pack("{s:s, s:s, s:s?, s:o, s:o}", "make", status->monitor.make, "link",
                     status->monitor.link, "state", report ? STATES[report->state] : NULL, "fault",
                     view_name(report ? report->fault : NULL), "wave_delay_ms",
                     pw_view_optional(report ? report->wave_delay_ms : 0));
}

static json_t *view_status(const pw_device_status *status)
{
    return json_pack("{s:o, s:o, s:o, s:o}", "monitor", view_monitor(status), "last_data_ms",
                     pw_view_optional(status->last_data_ms), "refusal", view_name(status->refusal),
                     "refused_ms", pw_view_optional(status->refused_ms));
}

static json_t *view_devices(const pw_bed *bed)
{
    json_t *devices = json_array();
    for (size_t i = 0; i < bed->device_count; i++) {
        const pw_bed_device *device = &bed->devices[i];
        json_array_append_new(devices, json_pack("{s:s, s:b, s:b}", "id", device->id, "portable",
                                                 device->portable, "online", device->online));
        json_object_update_new(json_array_get(devices, i), view_status(device->status));
    }
    return devices;
}

static json_t *view_alarms_off(const pw_bed *bed)
{
    if (bed->admission_id != 0 && !bed->chart->standby) {
        return json_null();
    }
    return json_pack("{s:o, s:b}", "until_ms", pw_view_optional(bed->alarms_resume_ms),
                     "death_confirmed", bed->death_confirmed);
}

json_t *pw_view_bed(const pw_bed *bed)
{
    json_t *events = json_array();
    for (size_t i = 0; i < bed->event_count; i++) {
        json_array_append_new(events, json_pack("{s:s, s:s}", "name", bed->events[i].name, "label",
                                                bed->events[i].label));
    }
    json_t *view = json_object();
    json_object_set_new(view, "id", json_string(bed->id));
    json_object_set_new(view, "ward", json_string(bed->ward_id));
    json_object_set_new(view, "label", json_string(bed->label));
    json_object_set_new(view, "gateway", view_name(bed->gateway_id));
    json_object_set_new(view, "revision", json_integer(bed->revision));
    json_object_set_new(view, "nurse", view_name(bed->nurse));
    json_object_set_new(view, "audio_paused_until_ms",
                        pw_view_optional(bed->audio_paused_until_ms));
    json_object_set_new(view, "news2", view_news2(bed));
    json_object_set_new(view, "cuff", view_cuff(bed));
    json_object_set_new(view, "bp_estimated_from",
                        view_pressure_source(bed->pressure_estimated_from));
    json_object_set_new(view, "bp_uncorrected", json_boolean(bed->pressure_uncorrected));
    json_object_set_new(view, "online", json_boolean(bed->online));
    json_object_set_new(view, "patient", view_patient(bed));
    json_object_set_new(view, "events", events);
    json_object_set_new(view, "time_ms", pw_view_optional(bed->measured_ms));
    add_metrics(view, bed);
    json_object_set_new(view, "devices", view_devices(bed));
    json_object_set_new(view, "lent_to", view_name(bed->lent_to));
    json_object_set_new(view, "monitored", json_boolean(bed->monitored));
    json_object_set_new(view, "simulated", json_boolean(bed->simulated));
    json_object_set_new(view, "alarms_off", view_alarms_off(bed));
    json_object_set_new(view, "parameters", view_parameters(bed));
    json_object_set_new(view, "location", view_location(&bed->location));
    json_object_set_new(view, "phones",
                        json_pack("{s:b, s:b}", "nurse", bed->coverage.has_console[PW_TIER_NURSE],
                                  "anyone", bed->coverage.has_console[PW_TIER_EVERYONE]));
    return view;
}

json_t *pw_view_alarm(const pw_bed_alarm *alarm)
{
    const pw_alarm_info *info = pw_alarm_describe(alarm->kind);
    json_t *view = json_object();
    json_object_set_new(view, "id", json_integer(alarm->id));
    json_object_set_new(view, "bed", view_name(alarm->bed->id));
    json_object_set_new(view, "ward", json_string(alarm->bed->ward_id));
    json_object_set_new(view, "alarm", json_string(info->name));
    json_object_set_new(view, "priority", json_string(pw_priority_names[alarm->priority]));
    json_object_set_new(view, "started_ms", json_integer(alarm->started_ms));
    json_object_set_new(view, "active", json_boolean(alarm->state == PW_ALARM_STATE_ACTIVE));
    json_object_set_new(view, "sounding", json_boolean(alarm->sounding));
    json_object_set_new(view, "value", view_value(info->metric, alarm->value));
    json_object_set_new(view, "limit", view_value(info->metric, alarm->limit));
    json_object_set_new(view, "acknowledged_by", view_name(alarm->acknowledged_by));
    json_object_set_new(view, "acknowledged_ms", pw_view_optional(alarm->acknowledged_ms));
    json_object_set_new(view, "escalation", json_string(pw_tier_names[alarm->tier]));
    json_object_set_new(view, "received_by", view_name(alarm->received_by));
    json_object_set_new(view, "runs", json_integer(alarm->run_count));
    json_object_set_new(view, "words", view_name(alarm->words));
    json_object_set_new(view, "unconfirmed", json_boolean(alarm->unconfirmed));
    return view;
}

static int append_piece(const char *piece, size_t size, void *text)
{
    pw_buffer_append(text, piece, size);
    return 0;
}

static bool write_json(pw_buffer *text, json_t *value, size_t layout)
{
    /* At 17 digits, 2.41 would come out as 2.4100000000000001. */
    size_t flags = layout | JSON_REAL_PRECISION(15);
    bool written = value && json_dump_callback(value, append_piece, text, flags) == 0;
    json_decref(value);
    return written;
}

bool pw_view_write(pw_buffer *text, json_t *value)
{
    return write_json(text, value, JSON_COMPACT);
}

bool pw_view_write_indented(pw_buffer *text, json_t *value)
{
    return write_json(text, value, JSON_INDENT(2));
}
