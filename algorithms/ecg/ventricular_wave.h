/*
 * Whether the last 3 s of ECG look like a sustained ventricular rhythm: tachycardia, flutter or
 * fibrillation. It needs no beats to be found, and a trained model weighs the features.
 */
#ifndef PW_ALGORITHMS_ECG_VENTRICULAR_WAVE_H
#define PW_ALGORITHMS_ECG_VENTRICULAR_WAVE_H

#include "algorithms/ecg/ecg.h"

/* The first are of one lead, and the rest of the beats in the span. */
typedef enum {
    PW_WAVE_SIZE, /* these three are the logarithms of pw_oscillation */
    PW_WAVE_FREQUENCY,
    PW_WAVE_KURTOSIS,
    PW_WAVE_REST,        /* the log of the small slopes over the large: low with a baseline */
    PW_WAVE_TURNS,       /* the log of how often it turns about, in Hz */
    PW_WAVE_PERIODICITY, /* at 100 to 400 a minute */
    PW_WAVE_NOISE,       /* the log of the energy between beats over theirs */
    PW_WAVE_USUAL,       /* the share of beats that are the usual one in this lead */
    PW_WAVE_VENTRICULAR, /* their mean probability of being so */
    PW_WAVE_FEATURE_COUNT
} pw_wave_feature;

void pw_wave_features(const pw_ecg *ecg, size_t lead, float features[PW_WAVE_FEATURE_COUNT]);

/* Plain data, owned by the caller. All zeros has seen nothing. */
typedef struct {
    float log_odds;   /* of the last 3 s, as the mean over the live leads; NAN if there is none */
    float rest;       /* PW_WAVE_REST in the lead that has the clearest baseline */
    float evidence_s; /* the log-odds summed over time, from 0 to what is enough */
    double judged_s;
} pw_wave_trend;

/* Call at least twice a second. */
void pw_wave_trend_follow(pw_wave_trend *trend, const pw_ecg *ecg);

/* Whether the wave is ventricular: plainly for a moment, or probably for some seconds. */
bool pw_wave_trend_is_ventricular(const pw_wave_trend *trend);

#endif
