/* The sensor set "cuff": a double finger cuff with its lamps, and the hand's height. */
#ifndef PW_GATEWAY_SIMULATOR_CUFF_SET_H
#define PW_GATEWAY_SIMULATOR_CUFF_SET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "gateway/simulator/finger.h"
#include "gateway/simulator/valve.h"

typedef struct pw_simulator pw_simulator;

typedef struct {
    pw_valve valve;
    pw_finger fingers[PW_CUFF_FINGERS];
    pw_random_source noise;
    bool start_pressed;
} pw_cuff_set;

/* Its row in the table of sensor sets. The rate is the cuff's own, whatever is asked. */
void pw_cuff_set_fit(pw_simulator *simulator, double rate_hz);
void pw_cuff_set_step(pw_simulator *simulator, float step_s);
int32_t pw_cuff_set_read(pw_simulator *simulator, size_t channel);

/* The finger that was squeezed last. */
pw_finger *pw_cuff_set_finger(pw_cuff_set *cuff);

/* Mends every fault and, if there was cause for the cuff to stop, presses its start button. */
void pw_cuff_set_recover(pw_simulator *simulator);

#endif
