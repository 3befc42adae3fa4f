/*
 * Runs a board's double finger cuff: vented, then sweeping, then clamping between checks, and in
 * turn on each finger. Any fault vents it, and only a person starts it again. Owned by the core.
 */
#ifndef PW_GATEWAY_CORE_CUFF_H
#define PW_GATEWAY_CORE_CUFF_H

#include <stdint.h>

#include "gateway/core/board.h"
#include "gateway/core/check.h"
#include "gateway/core/clamp.h"
#include "gateway/core/finger_watch.h"
#include "gateway/core/guard.h"
#include "gateway/core/separator.h"
#include "gateway/core/set_point.h"
#include "gateway/core/sweep.h"
#include "gateway/core/vibration.h"
#include "proto/command.h"
#include "proto/cuff.h"

enum {
    PW_CUFF_SPELL_S = 30 * 60 /* the longest on one finger */
};

typedef struct {
    pw_cuff_status status;
    pw_separator separator;

    pw_board *board;
    /* Counts up on each tick that a finger is squeezed, and down twice as fast while it rests. */
    uint32_t fatigue[PW_CUFF_FINGERS];
    bool starved[PW_CUFF_FINGERS]; /* its last spell ended for want of blood */
    uint32_t vented_ticks;
    unsigned next_finger; /* while changing */
    unsigned sweeps;      /* since the clamp last locked */
    float drive_mmhg;
    bool is_open;            /* the loop, for a check */
    unsigned misses;         /* since a check last found the wall's curve */
    unsigned settling_ticks; /* left, before the loop has caught up with the pulse again */
    uint32_t unlocked_ticks;
    pw_vibration vibration;
    pw_sweep sweep;
    pw_check check;
    pw_set_point set_point;
    pw_clamp clamp;
    pw_finger_watch watch;
    pw_guard guard;
} pw_cuff;

/* Vents. */
void pw_cuff_init(pw_cuff *cuff, pw_board *board);

/* Reads the board, drives or vents it, and returns what was read. */
pw_cuff_reading pw_cuff_tick(pw_cuff *cuff);

/*
 * On the finger that was not short of blood, or else the one that is better rested. Nothing changes
 * if it is running already.
 */
pw_reply_status pw_cuff_start(pw_cuff *cuff);
pw_reply_status pw_cuff_change_finger(pw_cuff *cuff);

/* Opens the vent before it returns. */
void pw_cuff_stop(pw_cuff *cuff, pw_cuff_cause cause);

#endif
