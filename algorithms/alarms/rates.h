/*
 * One slow or fast heart shows in the ECG's rate, in the pulse's and in the rhythm. This holds back
 * those of their limit alarms that would only repeat another. docs/alarms.md gives the rules.
 */
#ifndef PW_ALGORITHMS_ALARMS_RATES_H
#define PW_ALGORITHMS_ALARMS_RATES_H

#include "algorithms/alarms/engine.h"

/*
 * Takes any limit alarm's verdict, and returns the one to act on: CLEAR while another alarm speaks
 * for it. If it turns to BREACHED with the rate withheld, `value` becomes the last that was seen.
 */
pw_limit_verdict pw_rates_review(pw_alarm_engine *engine, pw_alarm_kind kind,
                                 pw_limit_verdict verdict, const pw_reading *readings,
                                 int64_t elapsed_ms, float *value);

#endif
