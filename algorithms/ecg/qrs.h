/*
 * Finds QRS complexes in the energy of one or more leads, each counting by its signal-to-noise
 * ratio. Plain data, owned by the caller. A beat is found 0.25 s after its R wave; a faint one,
 * which needs the pause after it as evidence, up to a second or two later.
 */
#ifndef PW_ALGORITHMS_ECG_QRS_H
#define PW_ALGORITHMS_ECG_QRS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/ecg/lead.h"

enum {
    PW_QRS_INTERVALS = 7,
    PW_QRS_MOST_AGE = 400, /* samples */
};

/* A peak of the joint energy. Heights are shares of a typical beat's. */
typedef struct {
    int64_t at; /* sample */
    float height;
    float consensus; /* a lower mean of the leads, which one alone cannot lift far */
    float noise;
} pw_qrs_peak;

typedef struct {
    int64_t samples;
    float previous;
    pw_qrs_peak rising;    /* the highest lately, until it has stood for long enough */
    pw_qrs_peak runner_up; /* the best that was passed over since the last beat */
    pw_qrs_peak proposed;
    pw_qrs_peak last;
    float intervals[PW_QRS_INTERVALS];
    size_t interval_count;
    float usual_interval;   /* samples */
    float valley;           /* the lowest since `rising` */
    bool after_ventricular; /* the caller's to set: whether the last beat was */
} pw_qrs_detector;

typedef struct {
    size_t age; /* samples since its energy peaked */
    bool early; /* no beat was due yet */
    bool faint; /* it is a beat only if it repeats the ventricular one before */
} pw_qrs_proposal;

void pw_qrs_init(pw_qrs_detector *detector);

/* Call after each sample of the leads. Returns true if it proposes a beat. */
bool pw_qrs_push(pw_qrs_detector *detector, const pw_ecg_lead *leads, size_t lead_count,
                 pw_qrs_proposal *proposal);

/* Takes the last proposal for a beat. One that is not accepted is forgotten. */
void pw_qrs_accept(pw_qrs_detector *detector);

#endif
