/*
 * A pulsatile signal as a cross-check on what the ECG seems to show: a pleth, or an arterial line.
 * It keeps the last 8 s, and looks for pulses when it is asked and now and then besides. Plain
 * data, owned by the caller. Its times are from its first sample.
 */
#ifndef PW_ALGORITHMS_ECG_CROSS_CHECK_H
#define PW_ALGORITHMS_ECG_CROSS_CHECK_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/compat/fields.h"
#include "algorithms/dsp/history.h"
#include "algorithms/dsp/resampler.h"
#include "algorithms/pulse/train.h"

#define PW_CROSS_CHECK_MIN_RATE_HZ 25

typedef enum {
    PW_CROSS_CHECK_PLETH,    /* more blood is up */
    PW_CROSS_CHECK_LIGHT,    /* more blood is down */
    PW_CROSS_CHECK_PRESSURE, /* mmHg */
} pw_cross_check_kind;

/* The clear pulses of the last 8 s. */
typedef struct {
    size_t count;
    double upstrokes_s[PW_MAX_PULSES];
    float heights[PW_MAX_PULSES];
    float period_s; /* the typical interval */
} pw_clear_pulses;

typedef struct {
    pw_cross_check_kind kind;
    pw_resampler resampler;
    pw_history wave;
    size_t samples;
    size_t PW_RENAMED(searched_at); /* the count of samples for which `pulses` holds */
    pw_clear_pulses PW_RENAMED(pulses);
    struct {
        double time_s;
        float height;
        float period;
    } proven;          /* the last pulses that were surely a heart's */
    float lowest_mmhg; /* since the pressure last rose */
    double rose_s;
    float rose_to_mmhg;
} pw_cross_check;

void pw_cross_check_init(pw_cross_check *cross_check, pw_cross_check_kind kind, double rate_hz);
void pw_cross_check_push(pw_cross_check *cross_check, const float *samples, size_t count);

/* Lasts until the next push. */
const pw_clear_pulses *pw_cross_check_pulses(pw_cross_check *cross_check);

/* For how long an arterial pressure has been draining away without a pulse; else 0. */
double pw_cross_check_collapse_s(const pw_cross_check *cross_check);

#ifndef PW_NO_COMPAT
#include "algorithms/compat/witness.h"
#endif

#endif
