/*
 * The shapes that a patient's beats take, each averaged over the beats that matched it in all the
 * leads together. One of them is the normal beat: common, narrow and on time. Plain data, owned by
 * the caller. All zeros knows no beat yet.
 */
#ifndef PW_ALGORITHMS_ECG_TEMPLATES_H
#define PW_ALGORITHMS_ECG_TEMPLATES_H

#include <stddef.h>

#include "algorithms/ecg/shape.h"

enum {
    PW_TEMPLATE_COUNT = 8,
    PW_TEMPLATE_P_WAVE = 24, /* samples: the 190 ms before the QRS outline */
    PW_TEMPLATE_LENGTH = PW_TEMPLATE_P_WAVE + PW_QRS_OUTLINE,
};

/* One beat, or the mean of several. The arrays are zero for a lead that was off. */
typedef struct {
    float waves[PW_ECG_MAX_LEADS][PW_TEMPLATE_LENGTH];
    float outlines[PW_ECG_MAX_LEADS][PW_QRS_OUTLINE]; /* the QRS, less its trend */
} pw_complex;

typedef struct {
    pw_complex mean;
    float count;       /* of its beats, in which old ones fade; 0 if it is unused */
    float interval_s;  /* the mean before its beats */
    float prematurity; /* the mean log of the recent interval over that before its beats */
    float breadth_s;   /* as in pw_qrs_shape */
} pw_template;

typedef struct {
    pw_template all[PW_TEMPLATE_COUNT];
    size_t normal;
} pw_templates;

/* A beat among the leads. */
typedef struct {
    const pw_ecg_lead *leads;
    size_t age;                     /* samples since its energy peaked */
    float shares[PW_ECG_MAX_LEADS]; /* each lead's say: 1 in all, and 0 for one that is absent */
} pw_beat_view;

pw_beat_view pw_beat_view_of(const pw_ecg_lead *leads, size_t lead_count, size_t age);

/* Cuts the beat out where it best fits `model`, and returns their correlation over the leads. */
float pw_complex_fit(const pw_beat_view *view, const pw_complex *model, pw_complex *beat);

/* Adds the beat to the template that it matches, or begins one in place of the rarest. */
const pw_template *pw_templates_learn(pw_templates *templates, const pw_beat_view *view,
                                      float interval_s, float prematurity);

#endif
