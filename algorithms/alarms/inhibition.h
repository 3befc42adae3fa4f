/* Which alarms are held back because another says as much. The table is inhibitions.def. */
#ifndef PW_ALGORITHMS_ALARMS_INHIBITION_H
#define PW_ALGORITHMS_ALARMS_INHIBITION_H

#include <stdbool.h>

#include "algorithms/alarms/engine.h"

/* Whether standby holds this kind back. */
bool pw_is_inhibited_in_standby(pw_alarm_kind kind);

/*
 * Whether another alarm speaks for this one now. Call it at each step for an alarm that is due,
 * listed or held back. It keeps the alarm's `inhibition` up to date.
 */
bool pw_inhibition_step(pw_alarm_engine *engine, pw_alarm_kind kind, const pw_alarm_inputs *inputs);

/* Whether an alarm must stand though its cause is unknown, unless another speaks for it. */
bool pw_is_outstanding(const pw_alarm_engine *engine, pw_alarm_kind kind,
                       const pw_reading readings[PW_METRIC_COUNT]);

#endif
