/* The server's description of itself: its tables, and its routes. */
#include "algorithms/alarms/extreme_rates.h"
#include "server/web/api/routes.h"
#include "server/web/api/views.h"

static json_t *view_default_limits(pw_metric metric)
{
    if (!pw_metrics[metric].alarms) {
        return json_null();
    }
    json_t *view = json_object();
    for (pw_profile profile = 0; profile < PW_PROFILE_COUNT; profile++) {
        json_object_set_new(view, pw_profile_names[profile],
                            pw_view_limits(metric, pw_metrics[metric].limits[profile]));
    }
    return view;
}

static json_t *view_metric(pw_metric metric)
{
    const pw_metric_info *info = &pw_metrics[metric];
    json_t *view = json_object();
    json_object_set_new(view, "name", json_string(info->name));
    json_object_set_new(view, "label", json_string(info->label));
    json_object_set_new(view, "unit", json_string(info->unit));
    json_object_set_new(view, "decimals", json_integer(info->decimals));
    json_object_set_new(view, "min", pw_view_number(info->min, info->decimals));
    json_object_set_new(view, "max", pw_view_number(info->max, info->decimals));
    json_object_set_new(view, "alarms", json_boolean(info->alarms));
    json_object_set_new(view, "investigational", json_boolean(info->investigational));
    json_object_set_new(view, "limits", view_default_limits(metric));
    json_object_set_new(view, "headline",
                        info->has_headline ? json_string(pw_metrics[info->headline].name)
                                           : json_null());
    return view;
}

static json_t *view_alarm_kind(const pw_alarm_info *info)
{
    json_t *view = json_object();
    json_object_set_new(view, "name", json_string(info->name));
    json_object_set_new(view, "label", json_string(info->label));
    json_object_set_new(view, "advice", json_string(info->advice ? info->advice : ""));
    json_object_set_new(view, "priority", json_string(pw_priority_names[info->priority]));
    json_object_set_new(view, "technical", json_boolean(info->technical));
    json_object_set_new(view, "latching", json_boolean(info->latching));
    json_object_set_new(view, "metric",
                        info->is_limit ? json_string(pw_metrics[info->metric].name) : json_null());
    json_object_set_new(view, "rank", json_integer(info->rank));
    return view;
}

static json_t *view_extreme_rates(void)
{
    json_t *view = json_object();
    for (pw_profile profile = 0; profile < PW_PROFILE_COUNT; profile++) {
        json_object_set_new(
            view, pw_profile_names[profile],
            pw_view_limits(PW_METRIC_HEART_RATE, pw_profile_extreme_rates(profile)));
    }
    return view;
}

static json_t *view_sources(void)
{
    json_t *view = json_array();
    for (pw_source source = PW_SOURCE_NONE + 1; source < PW_SOURCE_COUNT; source++) {
        const pw_source_info *info = &pw_source_table[source];
        json_array_append_new(view,
                              json_pack("{s:s, s:s}", "name", info->name, "label", info->label));
    }
    return view;
}

void pw_handle_catalog(pw_call *call)
{
    json_t *metrics = json_array();
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        json_array_append_new(metrics, view_metric(metric));
    }
    json_t *alarms = json_array();
    for (int kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (pw_alarm_exists((pw_alarm_kind)kind)) {
            json_array_append_new(alarms, view_alarm_kind(pw_alarm_describe((pw_alarm_kind)kind)));
        }
    }
    json_t *reasons = json_array();
    for (pw_reason reason = 0; reason < PW_REASON_COUNT; reason++) {
        json_array_append_new(reasons, json_pack("{s:s, s:s}", "name", pw_reasons[reason].name,
                                                 "label", pw_reasons[reason].label));
    }
    pw_call_reply(call, 200,
                  json_pack("{s:o, s:o, s:o, s:o, s:o}", "metrics", metrics, "alarms", alarms,
                            "reasons", reasons, "extreme_rates", view_extreme_rates(), "sources",
                            view_sources()));
}

void pw_handle_openapi(pw_call *call)
{
    const pw_embedded_file *file = pw_embedded_find(&pw_api_files, "openapi.json");
    pw_call_reply_bytes(call, 200, "application/json", file->data, file->size);
}
