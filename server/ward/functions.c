#include "server/ward/functions.h"

_Static_assert(PW_METRIC_COUNT <= 64, "a set of metrics must fit in 64 bits");

pw_functions pw_functions_of(const pw_findings *findings)
{
    pw_functions functions = {.sources = findings->sources};
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (pw_metrics[metric].alarms && findings->readings[metric].measured_ms != 0) {
            functions.metrics |= UINT64_C(1) << metric;
        }
    }
    return functions;
}

pw_functions pw_functions_of_monitor(const pw_monitor_report *report)
{
    pw_functions functions = {.sources = PW_SOURCE_BIT(PW_SOURCE_MONITOR)};
    for (size_t i = 0; i < report->value_count; i++) {
        const pw_monitor_value *value = &report->values[i];
        if (!value->has_metric || value->intermittent ||
            (!value->has_value && value->reason == PW_REASON_NO_SENSOR)) {
            continue;
        }
        const pw_metric_info *info = &pw_metrics[value->metric];
        pw_metric metric = info->has_headline ? info->headline : value->metric;
        functions.metrics |= (uint64_t)pw_metrics[metric].alarms << metric;
    }
    return functions;
}

json_t *pw_functions_to_json(pw_functions functions)
{
    json_t *names = json_array();
    for (pw_source source = 0; source < PW_SOURCE_COUNT; source++) {
        if ((functions.sources & PW_SOURCE_BIT(source)) != 0) {
            json_array_append_new(names, json_string(pw_source_table[source].name));
        }
    }
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if ((functions.metrics >> metric & 1) != 0) {
            json_array_append_new(names, json_string(pw_metrics[metric].name));
        }
    }
    return names;
}

pw_functions pw_functions_from_json(const json_t *names)
{
    pw_functions functions = {0};
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        pw_source source;
        pw_metric metric;
        if (name != NULL && pw_source_find(name, &source)) {
            functions.sources |= PW_SOURCE_BIT(source);
        } else if (name != NULL && pw_metric_find(name, &metric)) {
            functions.metrics |= UINT64_C(1) << metric;
        }
    }
    return functions;
}
