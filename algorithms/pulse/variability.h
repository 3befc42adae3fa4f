/*
 * How beats differ from one another over the last minute, or the last 128 of them. Plain data,
 * owned by the caller; all zeros is an empty one. Each figure is NAN until 30 s have been seen.
 */
#ifndef PW_ALGORITHMS_PULSE_VARIABILITY_H
#define PW_ALGORITHMS_PULSE_VARIABILITY_H

#include <stddef.h>

#include "algorithms/pulse/beat.h"

enum {
    PW_VARIABILITY_BEATS = 128
};

typedef struct {
    size_t count;
    pw_pulse_beat beats[PW_VARIABILITY_BEATS]; /* oldest first */
} pw_variability;

void pw_variability_reset(pw_variability *variability);

/* A beat from an ECG has no height or level: give NAN. */
void pw_variability_push(pw_variability *variability, const pw_pulse_beat *beat);

/* The RMS difference of successive intervals (RMSSD), leaving out ectopic beats. */
float pw_interval_variability_ms(const pw_variability *variability);

/* The median difference of successive intervals, as a share of the interval. */
float pw_irregularity(const pw_variability *variability);

/*
 * How far each interval is from the trend of its two neighbours: the median size of the second
 * difference of their logarithms, over the root of the interval in seconds. Breathing sways the
 * intervals smoothly, and so counts for little; the root allows for fibrillation being more even
 * when it is fast.
 */
float pw_unpredictability(const pw_variability *variability);

/* The standard deviations of the height and of the level, in percent of the mean height. */
float pw_amplitude_variability_percent(const pw_variability *variability);
float pw_baseline_variability_percent(const pw_variability *variability);

/* The median, over breaths of that length, of (highest - lowest pulse) / their mean, in percent. */
float pw_pulse_variation_percent(const pw_variability *variability, float breath_s);

#endif
