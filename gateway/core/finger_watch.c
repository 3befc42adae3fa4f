#include "gateway/core/finger_watch.h"

#include <math.h>

enum {
    SAMPLE_TICKS = PW_CUFF_LOOP_HZ / PW_UNCLAMP_HZ,
    STEP_TICKS = 2 * PW_UNCLAMP_SWING * SAMPLE_TICKS,
    /* A server gets its turn first, since its alarm keeps the evidence. */
    GRACE_TICKS = 10 * PW_CUFF_LOOP_HZ,
};

void pw_finger_watch_init(pw_finger_watch *watch)
{
    *watch = (pw_finger_watch){0};
    pw_unclamper_reset(&watch->unclamp);
    pw_cyanosis_reset(&watch->cyanosis);
}

static float light_of(int32_t counts)
{
    return counts > 0 ? (float)counts : NAN;
}

bool pw_finger_watch_push(pw_finger_watch *watch, const pw_cuff_reading *reading,
                          const pw_cuff_status *status)
{
    watch->sum.red += light_of(reading->red) / SAMPLE_TICKS;
    watch->sum.ir += light_of(reading->ir) / SAMPLE_TICKS;
    watch->sum.pressure_mmhg += reading->pressure_mmhg / SAMPLE_TICKS;
    watch->ticks = (watch->ticks + 1) % STEP_TICKS;
    if (watch->ticks % SAMPLE_TICKS == 0) {
        if (pw_cuff_is_clamping(status->state)) {
            pw_unclamper_push(&watch->unclamp, &watch->sum, status->checking);
        }
        watch->sum = (pw_cuff_sample){0};
    }
    if (watch->ticks == 0) {
        /* The guard watches the pulse, so no range of pressure is given. */
        pw_finger_signs signs = pw_unclamper_signs(&watch->unclamp);
        signs.locked = pw_cuff_is_clamping(status->state);
        pw_cyanosis_push(&watch->cyanosis, &signs, (float)STEP_TICKS / PW_CUFF_LOOP_HZ);
    }
    watch->cyanosed_ticks += watch->cyanosis.cyanosed;
    return watch->cyanosed_ticks > GRACE_TICKS;
}
