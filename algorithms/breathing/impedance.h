/*
 * Breaths, their rate and apnoea from a chest impedance wave of any unit, rate and polarity.
 * Plain data, owned by the caller.
 */
#ifndef PW_ALGORITHMS_BREATHING_IMPEDANCE_H
#define PW_ALGORITHMS_BREATHING_IMPEDANCE_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/dsp/history.h"
#include "algorithms/dsp/resampler.h"

enum {
    PW_IMPEDANCE_HZ = 20,
    PW_IMPEDANCE_MAX_POINTS = 8, /* from one call */
    PW_IMPEDANCE_BREATHS = 32,   /* remembered */
};

typedef struct {
    float rate_per_min; /* 0 in apnoea; NAN if it is not known */
    bool apnoea;        /* no breath for 20 s, after there had been some */
    bool in_gap;
    float breathless_s;
    size_t point_count; /* of the wave that the last call brought */
    float points[PW_IMPEDANCE_MAX_POINTS];

    pw_resampler resampler;
    pw_history wave;
    bool rising;
    float extreme; /* the furthest that the wave has gone since it last turned */
    float trough;  /* before the present rise */
    float depth;   /* of a typical breath; 0 until it is learnt */
    bool timed;    /* whether `breathless_s` began at a breath, and so makes an interval */
    size_t depth_count;
    size_t interval_count;
    float depths[PW_IMPEDANCE_BREATHS]; /* the latest first */
    float intervals_s[PW_IMPEDANCE_BREATHS];
    float recalled_depth;
} pw_impedance;

void pw_impedance_init(pw_impedance *impedance, double rate_hz);

/* The depth of a typical breath, once there have been enough to tell apnoea; else NAN. */
float pw_impedance_known_depth(const pw_impedance *impedance);

/* Offers a new estimator a depth that was known earlier. It is refused if breaths are deeper. */
void pw_impedance_recall_depth(pw_impedance *impedance, float depth);

/* Whether there has been a breath since the last gap, and recently enough to rule out apnoea. */
bool pw_impedance_shows_breathing(const pw_impedance *impedance);

/*
 * Takes samples, with NAN for a missing one. Of more than a quarter of a second, only the latest
 * points are kept. The heart moves the chest too: given its rate, which may be NAN, that ripple is
 * removed.
 */
void pw_impedance_push(pw_impedance *impedance, const float *samples, size_t count,
                       float heart_per_min);

#endif
