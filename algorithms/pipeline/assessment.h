/* What all the devices on one patient say together. Plain data. */
#ifndef PW_ALGORITHMS_PIPELINE_ASSESSMENT_H
#define PW_ALGORITHMS_PIPELINE_ASSESSMENT_H

#include <stdbool.h>

#include "algorithms/catalog/alarm.h"
#include "algorithms/catalog/metric.h"
#include "algorithms/catalog/reading.h"
#include "algorithms/catalog/truth.h"

typedef struct {
    pw_reading readings[PW_METRIC_COUNT];
    pw_truth conditions[PW_CONDITION_COUNT];
} pw_assessment;

/* As with no sensor: no reading, no technical condition, and nothing known of the patient. */
void pw_assessment_clear(pw_assessment *assessment);

/*
 * Adds one device. Its reading is taken if pw_reading_is_better, so the earlier device wins a tie,
 * and the three pressures go together. A condition is true if any device says so. Failing that,
 * one device is enough to show that the patient is well, but all must say that their sensors are.
 *
 * `taken` may be NULL. It is overwritten with which readings this device now supplies.
 */
void pw_assessment_add(pw_assessment *assessment, const pw_reading readings[PW_METRIC_COUNT],
                       const pw_truth conditions[PW_CONDITION_COUNT], bool taken[PW_METRIC_COUNT]);

/* What a condition is without its sensor: false if it is technical, else unknown. */
pw_truth pw_truth_without_sensor(pw_alarm_kind kind);

#endif
