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

enum {
    /* What was seen of a value says little about it once it has been withheld for this long. */
    PW_LIMIT_MEMORY_MS = 60000
};

/* All zeros is a limit that has not been crossed. */
typedef struct {
    float burden;        /* the part of the delay that is used up; the alarm is due at 1 */
    bool breached;       /* the alarm has been due, and no recovery has been seen since */
    int64_t settled_ms;  /* how long the value has been back inside the limit */
    int64_t withheld_ms; /* how long the value has been withheld */
} pw_limit_watch;

typedef enum {
    PW_LIMIT_UNKNOWN, /* the value is withheld */
    PW_LIMIT_CLEAR,
    PW_LIMIT_UNDECIDED, /* beyond, but not yet for its delay; or back, but not yet settled */
    PW_LIMIT_BREACHED,
    PW_LIMIT_CRITICAL,
} pw_limit_verdict;

/* Takes the reading that has held for the last `elapsed_ms`. A limit of NAN is switched off. */
pw_limit_verdict pw_limit_watch_step(pw_limit_watch *watch, pw_metric metric, pw_side side,
                                     float limit, pw_reading reading, int64_t elapsed_ms);

/* How far the value is beyond the limit. It is negative inside. */
static inline float pw_limit_depth(pw_side side, float limit, float value)
{
    return side == PW_SIDE_LOW ? limit - value : value - limit;
}

/* The least change in a value that matters, near this limit. */
float pw_limit_step(float limit);

#endif
