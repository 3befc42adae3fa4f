/*
 * The server's cyanosis watch, run in the gateway too, so that a blue finger is released with no
 * server. Plain data, owned by the cuff.
 */
#ifndef PW_GATEWAY_CORE_FINGER_WATCH_H
#define PW_GATEWAY_CORE_FINGER_WATCH_H

#include <stdbool.h>

#include "algorithms/cuff/cyanosis.h"
#include "algorithms/cuff/unclamp.h"
#include "gateway/core/board.h"
#include "proto/cuff.h"

typedef struct {
    pw_unclamper unclamp;
    pw_cyanosis cyanosis;
    pw_cuff_sample sum;
    unsigned ticks;
    unsigned cyanosed_ticks;
} pw_finger_watch;

/* When the cuff begins to inflate. */
void pw_finger_watch_init(pw_finger_watch *watch);

/* Once a tick while it is inflated. True once a congested finger must be let go. */
bool pw_finger_watch_push(pw_finger_watch *watch, const pw_cuff_reading *reading,
                          const pw_cuff_status *status);

#endif
