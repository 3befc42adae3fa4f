#include "proto/cuff.h"

enum {
    STATE_MASK = 0x7,
    FINGER_SHIFT = 3,
    SEPARATED_SHIFT = 4,
    CAUSE_SHIFT = 5,
};

/*
 * A check travels as PW_CUFF_LOCKING, so that a reader who knows nothing of checks does not take
 * its pressure for the artery's. An inflated cuff has no cause, and these stand in its place.
 */
enum {
    CHECK_WHILE_LOCKING = 1,
    CHECK_WHILE_MEASURING = 2,
};

const pw_cuff_term pw_cuff_states[PW_CUFF_STATE_COUNT] = {
    [PW_CUFF_VENTED] = {"vented", "Vented"},
    [PW_CUFF_VENTING] = {"venting", "Venting"},
    [PW_CUFF_SWEEPING] = {"sweeping", "Finding the pressure"},
    [PW_CUFF_LOCKING] = {"locking", "Settling"},
    [PW_CUFF_MEASURING] = {"measuring", "Measuring"},
};

const pw_cuff_term pw_cuff_causes[PW_CUFF_CAUSE_COUNT] = {
    [PW_CUFF_CAUSE_NONE] = {"none", ""},
    [PW_CUFF_CAUSE_STOPPED] = {"stopped", "Stopped"},
    [PW_CUFF_CAUSE_CHANGING] = {"changing", "Changing finger"},
    [PW_CUFF_CAUSE_CYANOSIS] = {"cyanosis", "The finger was short of blood"},
    [PW_CUFF_CAUSE_NO_PULSE] = {"no_pulse", "No pulse in the finger"},
    [PW_CUFF_CAUSE_NO_FINGER] = {"no_finger", "No finger in the cuff"},
    [PW_CUFF_CAUSE_TIME_LIMIT] = {"time_limit", "Both fingers need rest"},
    [PW_CUFF_CAUSE_OVERPRESSURE] = {"overpressure", "The pressure was too high"},
    [PW_CUFF_CAUSE_LEAK] = {"leak", "Air leak"},
    [PW_CUFF_CAUSE_STUCK_VALVE] = {"stuck_valve", "The valve is stuck"},
    [PW_CUFF_CAUSE_OSCILLATION] = {"oscillation", "The pressure oscillated"},
    [PW_CUFF_CAUSE_NO_LOCK] = {"no_lock", "The artery could not be held"},
    [PW_CUFF_CAUSE_SENSOR] = {"sensor", "A sensor gave no reading"},
    [PW_CUFF_CAUSE_WATCHDOG] = {"watchdog", "The gateway stalled"},
};

int32_t pw_cuff_status_pack(const pw_cuff_status *status)
{
    unsigned state = status->state;
    unsigned cause = status->cause;
    if (status->checking) {
        cause = state == PW_CUFF_MEASURING ? CHECK_WHILE_MEASURING : CHECK_WHILE_LOCKING;
        state = PW_CUFF_LOCKING;
    }
    return (int32_t)(state | status->finger << FINGER_SHIFT |
                     (unsigned)status->separated << SEPARATED_SHIFT | cause << CAUSE_SHIFT);
}

bool pw_cuff_status_unpack(float value, pw_cuff_status *status)
{
    if (!(value >= 0 && value + 0.5f < (PW_CUFF_CAUSE_COUNT << CAUSE_SHIFT))) {
        return false;
    }
    /* A recording may have scaled the samples, and so left them a little off the whole number. */
    unsigned bits = (unsigned)(2 * value + 1) / 2;
    if ((bits & STATE_MASK) >= PW_CUFF_STATE_COUNT) {
        return false;
    }
    *status = (pw_cuff_status){
        .state = (pw_cuff_state)(bits & STATE_MASK),
        .cause = (pw_cuff_cause)(bits >> CAUSE_SHIFT),
        .finger = bits >> FINGER_SHIFT & 1,
        .separated = bits >> SEPARATED_SHIFT & 1,
    };
    unsigned check = status->state == PW_CUFF_LOCKING ? bits >> CAUSE_SHIFT : 0;
    if (check == CHECK_WHILE_LOCKING || check == CHECK_WHILE_MEASURING) {
        status->state = check == CHECK_WHILE_MEASURING ? PW_CUFF_MEASURING : PW_CUFF_LOCKING;
        status->cause = PW_CUFF_CAUSE_NONE;
        status->checking = true;
    }
    return true;
}
