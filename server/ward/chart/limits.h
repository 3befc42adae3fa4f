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

/*
 * The extreme rates that go with these limits when staff have chosen none: the profile's, or on a
 * side where the limits reach those, the widest limit and the profile's margin beyond it.
 */
pw_limits pw_extreme_rates_for(pw_profile profile, const pw_limits limits[PW_METRIC_COUNT]);

/* After a change of limits. A side that staff chose stays for as long as it lies outside them. */
pw_limits pw_extreme_rates_follow(pw_limits rates, pw_profile profile,
                                  const pw_limits before[PW_METRIC_COUNT],
                                  const pw_limits after[PW_METRIC_COUNT]);

/*
 * Takes {"low": 35, "high": 190}, or refuses it whole. A side that is absent stays, and so does one
 * that only repeats `shown`, so that a client may send back what it was given.
 */
bool pw_extreme_rates_set(pw_limits *rates, pw_limits shown,
                          const pw_limits limits[PW_METRIC_COUNT], json_t *sides, pw_error *error);

json_t *pw_extreme_rates_to_json(pw_limits rates);

#endif
