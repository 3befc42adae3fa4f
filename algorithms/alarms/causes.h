/*
 * The cause of every kind of alarm, judged from one patient's readings and conditions. It knows
 * nothing of what is listed or answered, so it goes on in standby.
 */
#ifndef PW_ALGORITHMS_ALARMS_CAUSES_H
#define PW_ALGORITHMS_ALARMS_CAUSES_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/alarms/extreme_rates.h"
#include "algorithms/alarms/limit.h"
#include "algorithms/catalog/truth.h"

/* How grave a cause was when it was last due. */
typedef struct {
    pw_priority priority;
    float value;      /* as a screen rounds it; NAN but for a limit */
    float limit;      /* likewise */
    pw_source source; /* of the value */
} pw_alarm_severity;

typedef struct {
    pw_truth truth;
    bool is_due;     /* it is true, and its delay is served */
    bool is_relayed; /* a bedside monitor alarms for it */
    pw_alarm_severity severity;
} pw_alarm_cause;

/* All zeros is a patient of whom nothing is known. */
typedef struct {
    pw_alarm_cause of[PW_ALARM_KIND_COUNT];
    pw_limit_watch limits[PW_METRIC_COUNT][PW_SIDE_COUNT];
    pw_extreme_rate_watch extreme_rates[PW_SIDE_COUNT];
} pw_alarm_causes;

/* What has held since the last step. All of it is borrowed. */
typedef struct {
    const pw_reading *readings; /* for each metric */
    const pw_truth *conditions; /* for each condition */
    const pw_limits *limits;    /* for each metric */
    pw_limits extreme_rates;
    int64_t elapsed_ms;
} pw_alarm_inputs;

/* Returns whether any cause is due. */
bool pw_alarm_causes_step(pw_alarm_causes *causes, const pw_alarm_inputs *inputs);

/* Sets the cause of a condition, which has no delay. */
void pw_alarm_causes_set(pw_alarm_causes *causes, pw_alarm_kind kind, pw_truth truth);

/* For an alarm that was raised elsewhere: it needs no new delay, and a whole recovery to end. */
void pw_alarm_causes_resume(pw_alarm_causes *causes, pw_alarm_kind kind,
                            pw_alarm_severity severity);

#endif
