#include "server/ward/chart/limits.h"

#include <math.h>

/* Below this an oximeter is not calibrated, and a limit would in effect be off. */
static const float LOWEST_SPO2_LIMIT = 50;

/* A limit on the edge of the range could never be crossed, yet would look as if it were set. */
static bool read_side(pw_metric metric, const json_t *json, float unreachable, float *limit,
                      pw_error *error)
{
    const pw_metric_info *info = &pw_metrics[metric];
    if (json == NULL) {
        return true;
    }
    if (json_is_null(json)) {
        *limit = NAN;
        return true;
    }
    double number = json_number_value(json);
    if (!json_is_number(json) || number < info->min || number > info->max) {
        return PW_FAIL(error,
                       "A limit of %s must be a number from %g to %g, or empty (null) for none.",
                       info->label, info->min, info->max);
    }
    *limit = pw_metric_round(metric, (float)number);
    if (*limit == unreachable) {
        return PW_FAIL(error,
                       "%s can never pass %g. To switch that limit off, leave it empty (null).",
                       info->label, unreachable);
    }
    return true;
}

bool pw_limits_set(pw_limits limits[PW_METRIC_COUNT], const char *metric_name, json_t *sides,
                   pw_error *error)
{
    pw_metric metric = 0;
    if (!pw_metric_find(metric_name, &metric) || !pw_metrics[metric].alarms) {
        return PW_FAIL(error, "There are no limits on %s.", metric_name);
    }
    json_t *low = NULL;
    json_t *high = NULL;
    if (json_unpack(sides, "{s?o, s?o !}", "low", &low, "high", &high) != 0) {
        return PW_FAIL(error, "The limits of %s must be an object of low and high.", metric_name);
    }
    pw_limits set = limits[metric];
    if (!read_side(metric, low, pw_metrics[metric].min, &set.low, error) ||
        !read_side(metric, high, pw_metrics[metric].max, &set.high, error)) {
        return false;
    }
    if (set.low >= set.high) {
        return PW_FAIL(error, "The low limit of %s, %g, must be below its high limit, %g.",
                       pw_metrics[metric].label, set.low, set.high);
    }
    if (metric == PW_METRIC_SPO2 && !(set.low >= LOWEST_SPO2_LIMIT)) {
        return PW_FAIL(error, "The low limit of %s cannot be off, or under %g.",
                       pw_metrics[metric].label, LOWEST_SPO2_LIMIT);
    }
    limits[metric] = set;
    return true;
}

static json_t *side_to_json(pw_metric metric, float limit)
{
    if (isnan(limit)) {
        return json_null();
    }
    double scale = pow(10, pw_metrics[metric].decimals);
    return scale == 1 ? json_integer(lroundf(limit)) : json_real(round(limit * scale) / scale);
}

json_t *pw_limits_to_json(const pw_limits limits[PW_METRIC_COUNT])
{
    json_t *json = json_object();
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (pw_metrics[metric].alarms) {
            json_object_set_new(json, pw_metrics[metric].name,
                                json_pack("{s:o, s:o}", "low",
                                          side_to_json(metric, limits[metric].low), "high",
                                          side_to_json(metric, limits[metric].high)));
        }
    }
    return json;
}
