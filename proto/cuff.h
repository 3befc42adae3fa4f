/*
 * What gateway and server tell each other about the finger cuff. Plain data, and freestanding.
 *
 * The cuff's status travels as a channel of role cuff_status, sample for sample beside its pressure
 * and light. So it is stored, backfilled and exported with them, and needs no message of its own.
 */
#ifndef PW_PROTO_CUFF_H
#define PW_PROTO_CUFF_H

#include <stdbool.h>
#include <stdint.h>

enum {
    PW_CUFF_FINGERS = 2,
    PW_CUFF_RATE_HZ = 125, /* of the channels red, ir, cuff and cuff_status */
    /* The length of a small vibration that the pressure carries, if the valve can make it. */
    PW_CUFF_VIBRATION_SAMPLES = 3,
    /* The length of the large swings with which the cuff checks its set point. */
    PW_CUFF_SWING_SAMPLES = 12,
};

/* The numbers of both enums are on the wire. */
typedef enum {
    PW_CUFF_VENTED = 0,    /* the pressure has been measured to be gone */
    PW_CUFF_VENTING = 1,   /* the vent is open, but there is still pressure */
    PW_CUFF_SWEEPING = 2,  /* the loop is open, and looks for the operating point */
    PW_CUFF_LOCKING = 3,   /* the artery is held, but at a volume that is not verified */
    PW_CUFF_MEASURING = 4, /* the set point is verified: the cuff's pressure is the artery's */
    PW_CUFF_STATE_COUNT
} pw_cuff_state;

/* Why the cuff is vented. */
typedef enum {
    PW_CUFF_CAUSE_NONE = 0, /* it is not, or it has never been started */
    PW_CUFF_CAUSE_STOPPED = 1,
    PW_CUFF_CAUSE_CHANGING = 2, /* the only cause after which it goes on by itself */
    PW_CUFF_CAUSE_CYANOSIS = 3,
    PW_CUFF_CAUSE_NO_PULSE = 4,
    PW_CUFF_CAUSE_NO_FINGER = 5,
    PW_CUFF_CAUSE_TIME_LIMIT = 6,
    PW_CUFF_CAUSE_OVERPRESSURE = 7,
    PW_CUFF_CAUSE_LEAK = 8,
    PW_CUFF_CAUSE_STUCK_VALVE = 9,
    PW_CUFF_CAUSE_OSCILLATION = 10,
    PW_CUFF_CAUSE_NO_LOCK = 11,
    PW_CUFF_CAUSE_SENSOR = 12,
    PW_CUFF_CAUSE_WATCHDOG = 13,
    PW_CUFF_CAUSE_COUNT
} pw_cuff_cause;

typedef struct {
    const char *name;  /* in the API */
    const char *label; /* for a nurse */
} pw_cuff_term;

extern const pw_cuff_term pw_cuff_states[PW_CUFF_STATE_COUNT];
extern const pw_cuff_term pw_cuff_causes[PW_CUFF_CAUSE_COUNT];

typedef struct {
    pw_cuff_state state;
    pw_cuff_cause cause;
    unsigned finger; /* 0 or 1: the one that the light and the pressure are from */
    bool separated;  /* the clamp is fed the arterial signal, not plain infrared */
    bool checking;   /* the loop is open for a moment, and the pressure is not the artery's */
} pw_cuff_status;

/* The status as a sample, which is under 2^15. */
int32_t pw_cuff_status_pack(const pw_cuff_status *status);

/* False if the value is missing, or is no status. */
bool pw_cuff_status_unpack(float value, pw_cuff_status *status);

static inline bool pw_cuff_is_inflated(pw_cuff_state state)
{
    return state >= PW_CUFF_SWEEPING;
}

static inline bool pw_cuff_is_clamping(pw_cuff_state state)
{
    return state >= PW_CUFF_LOCKING;
}

/* What the server's saturation scan found. Ratios are of red to infrared modulation. */
typedef struct {
    float arterial;
    float venous;
    float unity_peak; /* the scan's power at a ratio of 1 over that of its highest peak: 0 to 1 */
} pw_cuff_ratios;

#endif
