/*
 * The open-loop search for the mean pressure. Plain data, owned by the cuff.
 *
 * The pressure climbs until the light's pulsation has passed its peak, which marks the mean
 * pressure. The pulsation is the steepest rise of volume, since the climb also empties the veins
 * and breathing sways them.
 */
#ifndef PW_GATEWAY_CORE_SWEEP_H
#define PW_GATEWAY_CORE_SWEEP_H

#include "gateway/core/vibration.h"

enum {
    PW_SWEEP_BLOCKS = 6,      /* of a quarter second or so: together, one beat of a slow heart */
    PW_SWEEP_RISE_CYCLES = 6, /* an upstroke */
};

typedef struct {
    float drive_mmhg;
    float mean_mmhg; /* once it is found */

    unsigned cycles;
    struct {
        float rise;
        float compliance;
    } blocks[PW_SWEEP_BLOCKS];
    float volumes[PW_SWEEP_RISE_CYCLES]; /* the latest */
    float best_score;
    bool has_pulse;
} pw_sweep;

void pw_sweep_init(pw_sweep *sweep);

/* True once it has ended. */
bool pw_sweep_push(pw_sweep *sweep, const pw_cycle *cycle);

#endif
