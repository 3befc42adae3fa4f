/*
 * A small vibration of the cuff, well above the pulse's band, and what the artery's answer tells.
 *
 * The answer is the artery's alone, however the finger moves. So it keeps the sweep on the artery,
 * gives the arterial blood's colour, and shows at once when the valve sticks. It is given up if the
 * valve cannot make it. Volumes are in infrared absorbance. Plain data, owned by the cuff.
 */
#ifndef PW_GATEWAY_CORE_VIBRATION_H
#define PW_GATEWAY_CORE_VIBRATION_H

#include <stdbool.h>

#include "gateway/core/board.h"
#include "gateway/core/phasor.h"
#include "proto/cuff.h"

enum {
    PW_CYCLE_TICKS = PW_CUFF_VIBRATION_SAMPLES * PW_CUFF_LOOP_HZ / PW_CUFF_RATE_HZ
};

#define PW_CYCLE_S ((float)PW_CYCLE_TICKS / PW_CUFF_LOOP_HZ)

/* What one cycle showed. */
typedef struct {
    float pressure_mmhg; /* its mean, and so free of the vibration */
    float volume;        /* likewise, from an arbitrary origin */
    bool vibrating;
    float amplitude_mmhg; /* of the vibration that reached the cuff */
    float compliance;     /* volume per mmHg at its frequency, over the last two cycles or so */
} pw_cycle;

typedef struct {
    pw_cycle cycle; /* the last that was completed */
    bool paused;    /* set by the owner */

    bool given_up;
    unsigned cycles; /* up to the end of its trial */
    unsigned tick;
    float drive_mmhg;
    float volume;
    float pressure_mmhg;
    struct {
        float volume;
        float pressure_mmhg;
        pw_phasor volume_at;
        pw_phasor pressure_at;
    } sums;
    pw_phasor answer; /* volume per mmHg of cuff pressure, smoothed */
} pw_vibration;

void pw_vibration_init(pw_vibration *vibration, float pressure_mmhg);

/* Takes one tick's measurements. True if they complete a cycle. */
bool pw_vibration_push(pw_vibration *vibration, float volume_change, float pressure_mmhg);

/* What to add to the valve's drive on this tick. */
float pw_vibration_drive_mmhg(const pw_vibration *vibration);

#endif
