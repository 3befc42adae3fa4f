/*
 * An electrocardiograph: up to three leads in, beats with their kinds and a heart rate out.
 * Plain data, owned by the caller. The result does not depend on how the input is divided.
 */
#ifndef PW_ALGORITHMS_ECG_ECG_H
#define PW_ALGORITHMS_ECG_ECG_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/dsp/resampler.h"
#include "algorithms/ecg/classifier.h"
#include "algorithms/ecg/qrs.h"
#include "algorithms/ecg/shape.h"

#define PW_ECG_MIN_RATE_HZ 50

enum {
    PW_ECG_KEPT_BEATS = 48
};

typedef struct {
    double time_s;    /* of the R wave, from the first sample */
    float interval_s; /* INFINITY if the beat before is not known, as after a gap */
    pw_qrs_shape shapes[PW_ECG_MAX_LEADS];
    pw_beat_class classification;
} pw_ecg_beat;

typedef struct {
    size_t lead_count;
    pw_ecg_lead leads[PW_ECG_MAX_LEADS];
    size_t beat_count; /* ever */
    size_t samples;    /* at PW_ECG_HZ, ever */
    double now_s;      /* the time of the leads' latest sample */
    double off_s;      /* the last time at which every lead was off */
    double live_s;     /* and at which any was live */

    /* Private. */
    pw_resampler resamplers[PW_ECG_MAX_LEADS];
    pw_qrs_shapes shapes[PW_ECG_MAX_LEADS];
    pw_qrs_detector detector;
    size_t timing_lead;
    pw_ecg_beat beats[PW_ECG_KEPT_BEATS];
    pw_beat_classifier classifier;
} pw_ecg;

/* All the leads have one rate, of at least PW_ECG_MIN_RATE_HZ. */
void pw_ecg_init(pw_ecg *ecg, size_t lead_count, double rate_hz);

/* Takes `count` samples of each lead, in mV, with NAN for a missing one. */
void pw_ecg_push(pw_ecg *ecg, const float *const leads[], size_t count);

/* The latest beat is number 0. NULL if there have not been so many, or it is no longer kept. */
const pw_ecg_beat *pw_ecg_beat_back(const pw_ecg *ecg, size_t back);

/* How long the leads have been on without a beat. */
double pw_ecg_pause_s(const pw_ecg *ecg);

/* Whether a beat looks like the usual one, or like the one before it, in any lead. */
bool pw_ecg_beat_is_credible(const pw_ecg *ecg, const pw_ecg_beat *beat);

/* Beats a minute over the last 8 s or so. NAN, and no share, if they are too few or too old. */
float pw_ecg_heart_rate(const pw_ecg *ecg, float *credible_share);

#endif
