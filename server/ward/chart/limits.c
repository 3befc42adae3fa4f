#include "server/ward/chart/limits.h"

#include <math.h>

#include "algorithms/alarms/extreme_rates.h"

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

static json_t *sides_to_json(pw_metric metric, pw_limits sides)
{
    return json_pack("{s:o, s:o}", "low", side_to_json(metric, sides.low), "high",
                     side_to_json(metric, sides.high));
}

json_t *pw_limits_to_json(const pw_limits limits[PW_METRIC_COUNT])
{
    json_t *json = json_object();
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (pw_metrics[metric].alarms) {
            json_object_set_new(json, pw_metrics[metric].name,
                                sides_to_json(metric, limits[metric]));
        }
    }
    return json;
}

/* The extreme rates */

/* The lowest and the highest of the heart's and the pulse's limits. NAN if all four are off. */
static pw_limits span_of_rates(const pw_limits limits[PW_METRIC_COUNT])
{
    pw_limits heart = limits[PW_METRIC_HEART_RATE];
    pw_limits pulse = limits[PW_METRIC_PULSE_RATE];
    return (pw_limits){fminf(fminf(heart.low, heart.high), fminf(pulse.low, pulse.high)),
                       fmaxf(fmaxf(heart.low, heart.high), fmaxf(pulse.low, pulse.high))};
}

pw_limits pw_extreme_rates_for(pw_profile profile, const pw_limits limits[PW_METRIC_COUNT])
{
    const pw_metric_info *heart = &pw_metrics[PW_METRIC_HEART_RATE];
    pw_limits usual = heart->limits[profile];
    pw_limits span = span_of_rates(limits);
    pw_limits rates = pw_profile_extreme_rates(profile);
    if (rates.low >= span.low) {
        rates.low = fmaxf(span.low - (usual.low - rates.low), heart->min);
    }
    if (rates.high <= span.high) {
        rates.high = fminf(span.high + (rates.high - usual.high), heart->max);
    }
    return rates;
}

pw_limits pw_extreme_rates_follow(pw_limits rates, pw_profile profile,
                                  const pw_limits before[PW_METRIC_COUNT],
                                  const pw_limits after[PW_METRIC_COUNT])
{
    pw_limits unchosen = pw_extreme_rates_for(profile, before);
    pw_limits span = span_of_rates(after);
    pw_limits followed = pw_extreme_rates_for(profile, after);
    if (rates.low != unchosen.low && !(rates.low >= span.low)) {
        followed.low = rates.low;
    }
    if (rates.high != unchosen.high && !(rates.high <= span.high)) {
        followed.high = rates.high;
    }
    return followed.low < followed.high ? followed : pw_extreme_rates_for(profile, after);
}

/* Leaves `rate` as it is, unless the JSON gives another than `shown`. */
static bool read_extreme_rate(const json_t *json, float shown, float *rate, pw_error *error)
{
    const pw_metric_info *heart = &pw_metrics[PW_METRIC_HEART_RATE];
    double number = json_number_value(json);
    if (json == NULL) {
        return true;
    }
    if (!json_is_number(json) || number < heart->min || number > heart->max) {
        return PW_FAIL(error, "An extreme rate must be a number from %g to %g. It cannot be off.",
                       heart->min, heart->max);
    }
    float rounded = pw_metric_round(PW_METRIC_HEART_RATE, (float)number);
    *rate = rounded == shown ? *rate : rounded;
    return true;
}

bool pw_extreme_rates_set(pw_limits *rates, pw_limits shown,
                          const pw_limits limits[PW_METRIC_COUNT], json_t *sides, pw_error *error)
{
    json_t *low = NULL;
    json_t *high = NULL;
    if (json_unpack(sides, "{s?o, s?o !}", "low", &low, "high", &high) != 0) {
        return PW_FAIL(error, "The extreme_rates must be an object of low and high.");
    }
    pw_limits set = *rates;
    if (!read_extreme_rate(low, shown.low, &set.low, error) ||
        !read_extreme_rate(high, shown.high, &set.high, error)) {
        return false;
    }
    pw_limits span = span_of_rates(limits);
    if (set.low != rates->low && set.low >= span.low) {
        return PW_FAIL(
            error, "The extreme low rate, %g, must be below the lowest limit of HR and pulse, %g.",
            set.low, span.low);
    }
    if (set.high != rates->high && set.high <= span.high) {
        return PW_FAIL(
            error,
            "The extreme high rate, %g, must be above the highest limit of HR and pulse, %g.",
            set.high, span.high);
    }
    if (set.low >= set.high) {
        return PW_FAIL(error, "The extreme low rate, %g, must be below the extreme high rate, %g.",
                       set.low, set.high);
    }
    *rates = set;
    return true;
}

json_t *pw_extreme_rates_to_json(pw_limits rates)
{
    return sides_to_json(PW_METRIC_HEART_RATE, rates);
}
