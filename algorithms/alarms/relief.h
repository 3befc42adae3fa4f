/*
 * The server's half of the cyanosis chain: it orders the cuff vented, and holds the gateway to it.
 * Only the cuff's own measured status confirms; a reply proves nothing about a valve.
 */
#ifndef PW_ALGORITHMS_ALARMS_RELIEF_H
#define PW_ALGORITHMS_ALARMS_RELIEF_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/cuff.h"

/* All zeros is a cuff of which nothing is asked. */
typedef struct {
    bool wanted; /* and not yet confirmed */
    int64_t wanted_ms;
    int64_t ordered_ms;
} pw_relief;

typedef enum {
    PW_RELIEF_WAIT,
    PW_RELIEF_ORDER,
    PW_RELIEF_ORDER_AGAIN,
    PW_RELIEF_CONFIRMED,
} pw_relief_action;

/* `cuff` is NULL while its status is not known, as when the gateway is silent. */
pw_relief_action pw_relief_step(pw_relief *relief, int64_t now_ms, bool cyanosis,
                                const pw_cuff_status *cuff);

/* Whether the cuff should have been seen to vent by now, and has not. */
bool pw_relief_is_overdue(const pw_relief *relief, int64_t now_ms);

#endif
