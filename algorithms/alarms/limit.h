/*
 * Decides when a value has been beyond one limit for long enough to alarm, and when it is back.
 * It judges the value as a screen rounds it, so that "SpO₂ 90 < 90" is never shown.
 */
#ifndef PW_ALGORITHMS_ALARMS_LIMIT_H
#define PW_ALGORITHMS_ALARMS_LIMIT_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/alarm.h"
#include "algorithms/catalog/reading.h"

/* A breach whose alarm is not raised, since another speaks for it. See rates.h. */
typedef struct {
    bool is_held;
    float value;        /* the last that was seen */
    int64_t doubted_ms; /* how long it has looked like more than the other alarm tells */
} pw_held_breach;

/* All zeros is a limit that has not been crossed. */
typedef struct {
    float burden;       /* the part of the delay that is used up; the alarm is due at 1 */
    int64_t settled_ms; /* how long the value has been back inside the limit */
    int64_t unknown_ms; /* how long the value has been withheld */
    pw_held_breach held;
} pw_limit_watch;

typedef enum {
    PW_LIMIT_UNDECIDED, /* the alarm stays as it is, standing or not */
    PW_LIMIT_CLEAR,
    PW_LIMIT_BREACHED,
    PW_LIMIT_CRITICAL,
    PW_LIMIT_EXPLAINED, /* the value is withheld, for a cause that has an alarm of its own */
    PW_LIMIT_UNKNOWN,   /* it has been withheld too long to say that it is still beyond */
} pw_limit_verdict;

/* Takes the reading that has held for the last `elapsed_ms`. A limit of NAN is switched off. */
pw_limit_verdict pw_limit_watch_step(pw_limit_watch *watch, const pw_alarm_info *alarm, float limit,
                                     pw_reading reading, int64_t elapsed_ms);

/* The least change in a value that matters, near this limit. */
float pw_limit_step(float limit);

#endif
