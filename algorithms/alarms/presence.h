/* Notices a patient where none is expected: in standby, or in a bed that is listed as empty. */
#ifndef PW_ALGORITHMS_ALARMS_PRESENCE_H
#define PW_ALGORITHMS_ALARMS_PRESENCE_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/metric.h"
#include "algorithms/catalog/reading.h"

/* Zero it when the patient is said to be leaving. */
typedef struct {
    bool left; /* the sensors have since been seen to come off */
    bool pulse;
    int64_t pulse_since_ms;
} pw_presence;

/* True once a pulse has come back, or has stayed so long that the patient is not leaving. */
bool pw_presence_step(pw_presence *presence, int64_t now_ms,
                      const pw_reading readings[PW_METRIC_COUNT]);

#endif
