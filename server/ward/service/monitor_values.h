/* What is recorded of a bedside monitor's values, beyond what the trend takes of any reading. */
#ifndef PW_SERVER_WARD_SERVICE_MONITOR_VALUES_H
#define PW_SERVER_WARD_SERVICE_MONITOR_VALUES_H

#include <jansson.h>

#include "proto/monitor_report.h"

/* Withholds each intermittent reading that is older than this. It may be another patient's. */
void pw_monitor_withhold_older(pw_monitor_report *report, int64_t age_ms);

/* Takes out the readings that an earlier second has had, so that each is trended once. */
void pw_monitor_omit_repeats(const pw_monitor_report *report, pw_reading readings[PW_METRIC_COUNT]);

/*
 * The values with no metric that this frame adds to the record, as save_parameters.sql takes them;
 * or NULL if there are none. A continuous one is kept once in 10 s, and any other once.
 */
json_t *pw_monitor_parameters_to_save(const pw_monitor_report *report, uint64_t sequence,
                                      int64_t ended_ms);

#endif
