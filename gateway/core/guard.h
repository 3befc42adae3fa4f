/*
 * Protects the finger with no help from the server: each check gives a cause to vent, or none.
 * It watches measurements, not the controller's intentions. All zeros is a fresh guard.
 */
#ifndef PW_GATEWAY_CORE_GUARD_H
#define PW_GATEWAY_CORE_GUARD_H

#include <stdbool.h>
#include <stdint.h>

#include "gateway/core/board.h"
#include "gateway/core/vibration.h"
#include "proto/cuff.h"

enum {
    PW_CUFF_MOST_DRIVE_MMHG = 270
};

typedef struct {
    float blind_s;
    float unlit_s;
    float high_s;
    float still_s;
    float astray_s;
    float shortfall_mmhg; /* of the pressure against the drive, smoothed */
    float pulseless_s;
    float trough_mmhg;
} pw_guard;

/* Once a tick, while the cuff is inflated. */
pw_cuff_cause pw_guard_check_reading(pw_guard *guard, const pw_cuff_reading *reading,
                                     int32_t light_full_scale);

/* Once a cycle, while the cuff is inflated. */
pw_cuff_cause pw_guard_check_valve(pw_guard *guard, const pw_cycle *cycle, float drive_mmhg);

/* Once a cycle, once the sweep has ended. A rise counts as a pulse only if it is `believed`. */
pw_cuff_cause pw_guard_check_pulse(pw_guard *guard, const pw_cycle *cycle, bool believed);

#endif
