#include "algorithms/alarms/presence.h"

enum {
    /* Longer than a probe that is being handled can pass for a finger. */
    RETURNED_MS = 5000,
    /* Long enough to take the sensors off after telling the monitor. */
    STAYED_MS = 120000,
};

/* Only these say that nobody is attached. Any other reason says that the monitor does not know. */
static bool is_detached(pw_reason reason)
{
    return reason == PW_REASON_PROBE_OFF || reason == PW_REASON_LEADS_OFF ||
           reason == PW_REASON_GATEWAY_OFFLINE;
}

bool pw_presence_step(pw_presence *presence, int64_t now_ms,
                      const pw_reading readings[PW_METRIC_COUNT])
{
    pw_reading pulse = readings[PW_METRIC_PULSE_RATE];
    pw_reading heart = readings[PW_METRIC_HEART_RATE];
    if (!pulse.shown && !heart.shown) {
        if (is_detached(pulse.reason) || is_detached(heart.reason)) {
            *presence = (pw_presence){.left = true};
        }
        return false;
    }
    if (!presence->pulse) {
        presence->pulse = true;
        presence->pulse_since_ms = now_ms;
    }
    return now_ms - presence->pulse_since_ms >= (presence->left ? RETURNED_MS : STAYED_MS);
}
