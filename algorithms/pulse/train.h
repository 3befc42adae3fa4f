/*
 * The pulses in one window of a wave, each measured and judged against the others. Plain data.
 * Times are in samples from the window's start, and heights in the wave's unit.
 */
#ifndef PW_ALGORITHMS_PULSE_TRAIN_H
#define PW_ALGORITHMS_PULSE_TRAIN_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/compat/fields.h"
#include "algorithms/pulse/upstrokes.h"

enum {
    PW_MAX_OUTLINE = 56, /* points: 0.9 s holds all that marks a pulse, unless it is drawn out */
};

typedef struct {
    float upstroke;
    float peak;
    float level; /* half way from foot to crest */
    float height;
    float size;       /* the norm of its outline, which breathing sways less than the height */
    float projection; /* of its outline on that of the train */
    float steepness;  /* of the upstroke, against the rest of the beat: 1 for a sine */
    float PW_RENAMED(correlation); /* of its outline with that of the others */
    bool acceptable;
} pw_pulse;

typedef struct {
    size_t samples; /* in the window */
    float period;   /* the typical interval */
    size_t count;
    pw_pulse pulses[PW_MAX_PULSES];
    /* Pulses too near the window's ends to be judged. Of height 0 if there is none. */
    pw_pulse cut_first;
    pw_pulse cut_last;
    size_t outline_length;
    size_t outline_stride;         /* samples from one point to the next */
    float outline[PW_MAX_OUTLINE]; /* the sum of the pulses' outlines, each scaled to length 1 */
    float outline_size;
} pw_pulse_train;

/* Takes up to PW_PULSE_WINDOW finite samples. A pulse under `min_height` is not acceptable. */
void pw_pulse_train_find(pw_pulse_train *train, const float *wave, size_t count, float min_height);

/* Cuts one pulse from the train's wave, or from another of the same times, and levels it. */
void pw_pulse_outline(const pw_pulse_train *train, const pw_pulse *pulse, const float *wave,
                      float outline[PW_MAX_OUTLINE]);

/* Where a window must end to hold the whole outline of the pulse that should follow this one. */
float pw_pulse_next_due(const pw_pulse_train *train, const pw_pulse *pulse);

/* Whether pulse `index` and the one before it are acceptable, and one heartbeat apart. */
bool pw_pulse_follows(const pw_pulse_train *train, size_t index);

/* The share of the last `samples` that acceptable pulses cover, from 0 to 1. */
float pw_pulse_density(const pw_pulse_train *train, size_t samples);

/* How like a heartbeat the whole window is, from 0 to 1: for choosing between waves. */
float pw_pulse_merit(const pw_pulse_train *train);

/* Beats a minute over the acceptable pulses; NAN if no two are neighbours. */
float pw_pulse_rate(const pw_pulse_train *train);

/* The typical height of the acceptable pulses; NAN if there is none. */
float pw_pulse_height(const pw_pulse_train *train);

#endif
