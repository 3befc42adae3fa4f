/* Whether the sensors are on anybody, whatever the paperwork says. */
#ifndef PW_ALGORITHMS_ALARMS_PRESENCE_H
#define PW_ALGORITHMS_ALARMS_PRESENCE_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/alarm.h"
#include "algorithms/catalog/reading.h"
#include "algorithms/catalog/truth.h"

/* All zeros has seen nobody. */
typedef struct {
    bool attached; /* somebody was seen, and the sensors have not been off for long since */
    bool off;      /* every sensor says that it is off */
    int64_t off_since_ms;
} pw_presence;

void pw_presence_step(pw_presence *presence, int64_t now_ms,
                      const pw_reading readings[PW_METRIC_COUNT],
                      const pw_truth conditions[PW_CONDITION_COUNT]);

/* Whether these show a living patient, or one in trouble, at this moment. */
bool pw_shows_somebody(const pw_reading readings[PW_METRIC_COUNT],
                       const pw_truth conditions[PW_CONDITION_COUNT]);

/* The sensors have been off for so long that whoever they show next may be somebody else. */
bool pw_presence_has_ended(const pw_presence *presence);

#endif
