/*
 * The shape of each beat in one lead, against the patient's usual beat, which it learns.
 * Plain data, owned by the caller. All zeros knows no beat yet.
 */
#ifndef PW_ALGORITHMS_ECG_SHAPE_H
#define PW_ALGORITHMS_ECG_SHAPE_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/compat/fields.h"
#include "algorithms/ecg/lead.h"

enum {
    PW_QRS_OUTLINE = 30 /* samples: 240 ms about the QRS */
};

typedef struct {
    float PW_RENAMED(correlation); /* with the usual beat */
    float repetition; /* and with the closer of the two before, as shapes may alternate */
    float breadth_s;  /* the period of a sine that is as smooth: 0.1 for a narrow QRS */
    float broadening; /* that over the usual beat's */
    float size;       /* the RMS over the usual beat's */
    float energy;     /* in the band of a QRS, over a typical beat's */
    float height_mv;  /* from its lowest point to its highest */
    float r_wave_age; /* samples since its R wave, when it was found */
} pw_qrs_shape;

typedef struct {
    float usual[PW_QRS_OUTLINE];
    float previous[PW_QRS_OUTLINE];
    float before_previous[PW_QRS_OUTLINE];
    float support; /* beats that were like the usual one, less some for those that were not */
    size_t r_wave; /* where in `usual` the deflection that times the beats is */
} pw_qrs_shapes;

/* Of outlines, which have no trend. The length is the Euclidean one, and is never 0. */
float pw_outline_length(const float outline[PW_QRS_OUTLINE]);
float pw_outline_breadth_s(const float outline[PW_QRS_OUTLINE]);
float pw_outline_correlation(const float a[PW_QRS_OUTLINE], const float b[PW_QRS_OUTLINE]);

/* For the beat whose energy peaked `age` samples ago. Fast beats are slow to be learnt. */
pw_qrs_shape pw_qrs_shapes_push(pw_qrs_shapes *shapes, const pw_ecg_lead *lead, size_t age,
                                bool fast);

/* How many samples ago that beat's largest deflection was, up or down. */
float pw_qrs_locate(const pw_ecg_lead *lead, size_t age);

#endif
