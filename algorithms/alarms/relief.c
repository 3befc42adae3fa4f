#include "algorithms/alarms/relief.h"

#include <stddef.h>

enum {
    REPEAT_MS = 1000,
    /* A cuff vents within a second, and the frame that shows it takes a little longer. */
    CONFIRM_MS = 3000,
};

/* Between two fingers a cuff is empty, but about to inflate. */
static bool stays_vented(const pw_cuff_status *cuff)
{
    return cuff->state == PW_CUFF_VENTED && cuff->cause != PW_CUFF_CAUSE_CHANGING;
}

pw_relief_action pw_relief_step(pw_relief *relief, int64_t now_ms, bool cyanosis,
                                const pw_cuff_status *cuff)
{
    bool vented = cuff != NULL && stays_vented(cuff);
    if (!relief->wanted) {
        if (!cyanosis || cuff == NULL || vented) {
            return PW_RELIEF_WAIT;
        }
        *relief = (pw_relief){.wanted = true, .wanted_ms = now_ms, .ordered_ms = now_ms};
        return PW_RELIEF_ORDER;
    }
    if (vented) {
        relief->wanted = false;
        return PW_RELIEF_CONFIRMED;
    }
    if (now_ms - relief->ordered_ms < REPEAT_MS) {
        return PW_RELIEF_WAIT;
    }
    relief->ordered_ms = now_ms;
    return PW_RELIEF_ORDER_AGAIN;
}

bool pw_relief_is_overdue(const pw_relief *relief, int64_t now_ms)
{
    return relief->wanted && now_ms - relief->wanted_ms >= CONFIRM_MS;
}
