/* A patient's alarm limits as JSON, and the rules for limits that make sense. */
#ifndef PW_SERVER_WARD_CHART_LIMITS_H
#define PW_SERVER_WARD_CHART_LIMITS_H

#include <stdbool.h>

#include <jansson.h>

#include "algorithms/catalog/metric.h"
#include "support/error.h"

/* Takes {"low": 88, "high": null} for one metric, or refuses it whole. An absent side stays. */
bool pw_limits_set(pw_limits limits[PW_METRIC_COUNT], const char *metric_name, json_t *sides,
                   pw_error *error);

/* By the name of each metric that has limits. */
json_t *pw_limits_to_json(const pw_limits limits[PW_METRIC_COUNT]);

#endif
