/*
 * The rates beyond which a slow or fast heart is an alarm of high priority. The ECG's rhythm
 * analysis judges by them; where it cannot, the rate that is shown is judged here.
 */
#ifndef PW_ALGORITHMS_ALARMS_EXTREME_RATES_H
#define PW_ALGORITHMS_ALARMS_EXTREME_RATES_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/alarm.h"
#include "algorithms/catalog/reading.h"
#include "algorithms/catalog/truth.h"

/* Those with which a patient starts, in beats a minute. */
pw_limits pw_profile_extreme_rates(pw_profile profile);

/* For one side. All zeros is a rate of which nothing has been seen. */
typedef struct {
    int64_t beyond_ms;  /* since the rate last settled inside the limit */
    int64_t inside_ms;  /* without a break */
    bool pulse_deficit; /* the pulse did not show the ECG's tachycardia, so cannot show its end */
} pw_extreme_rate_watch;

/* Bradycardia or tachycardia, from the rhythm analysis's finding and the two rates. */
pw_truth pw_extreme_rate_watch_step(pw_extreme_rate_watch *watch, pw_side side, float limit,
                                    pw_truth rhythm, const pw_reading readings[PW_METRIC_COUNT],
                                    int64_t elapsed_ms);

#endif
