/*
 * Whether the server has more work than time. It reads no clock: step it at every tick.
 *
 * A stall delays frames once, and then they are prompt again. Overload delays most of them, tick
 * after tick.
 */
#ifndef PW_SERVER_WARD_SERVICE_OVERLOAD_H
#define PW_SERVER_WARD_SERVICE_OVERLOAD_H

#include <stdbool.h>
#include <stddef.h>

#include "server/ingest/delays.h"

enum {
    PW_OVERLOAD_ONSET_TICKS = 2 * PW_FRAMES_PER_S,
    /* Giving up work ends the delay but not its cause, so the work is not soon taken up again. */
    PW_OVERLOAD_RECOVERY_TICKS = 30 * PW_FRAMES_PER_S,
};

/* All zeros is a server that keeps up. */
typedef struct {
    unsigned ticks_behind; /* in a row */
    unsigned ticks_to_recover;
} pw_overload;

/* Takes the tick's delays: on the way to the server, and through each of its workers. */
void pw_overload_step(pw_overload *overload, pw_delays arriving, const pw_delays *workers,
                      size_t worker_count);

static inline bool pw_overload_holds(const pw_overload *overload)
{
    return overload->ticks_to_recover > 0;
}

#endif
