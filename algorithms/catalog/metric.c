#include "algorithms/catalog/metric.h"

#include <math.h>
#include <string.h>

#define BEHIND(id) .has_headline = true, .headline = PW_METRIC_##id
#define LED_BY(id) .has_leader = true, .leader = PW_METRIC_##id

const pw_metric_info pw_metrics[PW_METRIC_COUNT] = {
#define PW_METRIC(id, ...) {__VA_ARGS__},
#include "algorithms/catalog/metrics.def"
#undef PW_METRIC
};

bool pw_metric_find(const char *name, pw_metric *metric)
{
    for (pw_metric candidate = 0; candidate < PW_METRIC_COUNT; candidate++) {
        if (strcmp(pw_metrics[candidate].name, name) == 0) {
            *metric = candidate;
            return true;
        }
    }
    return false;
}

bool pw_metric_is_headline(pw_metric metric)
{
    for (pw_metric own = 0; own < PW_METRIC_COUNT; own++) {
        if (pw_metrics[own].has_headline && pw_metrics[own].headline == metric) {
            return true;
        }
    }
    return false;
}

pw_metric pw_metric_from_source(pw_metric headline, pw_source source)
{
    for (pw_metric own = 0; own < PW_METRIC_COUNT; own++) {
        const pw_metric_info *info = &pw_metrics[own];
        if (info->has_headline && info->headline == headline && info->source == source) {
            return own;
        }
    }
    return headline;
}

pw_metric pw_metric_leader(pw_metric metric)
{
    return pw_metrics[metric].has_leader ? pw_metrics[metric].leader : metric;
}

float pw_metric_round(pw_metric metric, float value)
{
    float scale = 1;
    for (int i = 0; i < pw_metrics[metric].decimals; i++) {
        scale *= 10;
    }
    return roundf(value * scale) / scale;
}

const char *const pw_profile_names[PW_PROFILE_COUNT] = {
    [PW_PROFILE_ADULT] = "adult",
    [PW_PROFILE_CHILD] = "child",
    [PW_PROFILE_NEONATE] = "neonate",
};

bool pw_profile_find(const char *name, pw_profile *profile)
{
    for (pw_profile candidate = 0; candidate < PW_PROFILE_COUNT; candidate++) {
        if (strcmp(pw_profile_names[candidate], name) == 0) {
            *profile = candidate;
            return true;
        }
    }
    return false;
}

void pw_profile_limits(pw_profile profile, pw_limits limits[PW_METRIC_COUNT])
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const pw_metric_info *info = &pw_metrics[metric];
        limits[metric] = info->alarms ? info->limits[profile] : (pw_limits){NAN, NAN};
    }
}
