/*
 * Carries one known blood pressure forwards by the pulse's timing. Plain data, owned by the caller.
 *
 * An artery stiffens as it is stretched, so the square of the wave's velocity goes with the
 * pressure. Only changes can be seen that way: every estimate is a multiple of the calibration.
 * Much else moves the timing too, above all the heart's own delay before it ejects. So only a
 * part of the change is believed, and the rest is a reason to measure the pressure again.
 */
#ifndef PW_ALGORITHMS_VASCULAR_CUFFLESS_H
#define PW_ALGORITHMS_VASCULAR_CUFFLESS_H

#include <stdbool.h>

#include "algorithms/pulse/pressure.h"

typedef enum {
    PW_TIMING_VELOCITY,      /* between detectors, in m/s */
    PW_TIMING_ARRIVAL,       /* from the R wave to the finger's light, in s */
    PW_TIMING_ROUGH_ARRIVAL, /* the same to a monitor's pleth, whose own delay wanders */
} pw_timing_kind;

/* NAN for one that is not known. */
typedef struct {
    float timing;
    float rate_per_min;
    float height; /* of the pulse, in any unit */
} pw_pulse_signs;

typedef struct {
    /* The result, after each call. */
    bool calibrated;
    bool disagrees;         /* the pulse's height and its timing tell different stories */
    pw_pressures pressures; /* NAN unless calibrated, in agreement, and the signs are known */

    pw_timing_kind kind;
    pw_pulse_signs signs; /* smoothed */
    unsigned known_s;     /* for how long the signs have been enough */
    unsigned steady_s;    /* for how long the timing has neither jumped nor been lost */
    float lateness_s;     /* the part of the arrival's change that is believed */
    float last_rate_per_min;
    float rate_jitter;
    pw_pulse_signs reference_signs;
    pw_pressures reference;

    /* Results too. */
    pw_pressures believed; /* `pressures`, shrunk towards the calibration */
    bool may_have_changed; /* the pulse has been unlike that at the calibration for a while */
    unsigned unlike_s;
} pw_cuffless;

void pw_cuffless_init(pw_cuffless *cuffless, pw_timing_kind kind);

/* Once a second. */
void pw_cuffless_push(pw_cuffless *cuffless, const pw_pulse_signs *signs);

/*
 * Ties pressures to the present signs. The mean alone will do, and then only the mean is estimated.
 * False, and nothing changes, until the signs have been known for some seconds.
 */
bool pw_cuffless_calibrate(pw_cuffless *cuffless, const pw_pressures *known);

/* The believed pressure when the finger's volume is this share of the way from diastole to systole.
 */
float pw_cuffless_wave_mmhg(const pw_cuffless *cuffless, float share);

#endif
