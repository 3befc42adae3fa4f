/*
 * How a lead has been oscillating of late, judged without finding beats: fibrillation has none, and
 * those of a smooth ventricular tachycardia are easily missed. No state.
 */
#ifndef PW_ALGORITHMS_ECG_OSCILLATION_H
#define PW_ALGORITHMS_ECG_OSCILLATION_H

#include "algorithms/compat/fields.h"
#include "algorithms/ecg/lead.h"

typedef struct {
    float rms_mv;
    float frequency_hz;         /* that of a sine which is as smooth */
    float PW_RENAMED(kurtosis); /* of the slope: 1.5 for a sine, 3 for noise, 10 for beats */
} pw_oscillation;

/* Here and below, the span is at most 3.7 s: the lead remembers no more. */
pw_oscillation pw_oscillation_of(const pw_ecg_lead *lead, float span_s);

/* The best correlation of the span with itself one beat later, between two rates of beating. */
float pw_oscillation_periodicity(const pw_ecg_lead *lead, float span_s, float slowest_per_min,
                                 float fastest_per_min);

#endif
