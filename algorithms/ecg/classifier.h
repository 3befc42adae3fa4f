/*
 * Gives each beat its kind, as soon as it is found. The beat is measured against the patient's own
 * templates and recent intervals, and a trained model weighs those features. Plain data, owned
 * by the caller. All zeros knows no beat yet.
 */
#ifndef PW_ALGORITHMS_ECG_CLASSIFIER_H
#define PW_ALGORITHMS_ECG_CLASSIFIER_H

#include "algorithms/ecg/kind.h"
#include "algorithms/ecg/templates.h"

/* All but the correlations are logarithms. A mismatch is that of 1 less a correlation. */
typedef enum {
    PW_BEAT_MISMATCH,          /* with the normal beat */
    PW_BEAT_LEAST_MISMATCH,    /* in the lead that has changed least */
    PW_BEAT_BREADTH,           /* see pw_qrs_shape */
    PW_BEAT_P_WAVE,            /* the correlation of what precedes it with the normal beat's */
    PW_BEAT_ACCELERATION,      /* the normal beat's interval over its own */
    PW_BEAT_OWN_MISMATCH,      /* with its own template: high for noise */
    PW_BEAT_CLASS_COUNT,       /* of the beats in its template */
    PW_BEAT_CLASS_PREMATURITY, /* of those beats */
    PW_BEAT_CLASS_BREADTH,
    PW_BEAT_FEATURE_COUNT
} pw_beat_feature;

typedef struct {
    pw_beat_kind kind;
    float ventricular; /* the probability that it is */
    float features[PW_BEAT_FEATURE_COUNT];
} pw_beat_class;

typedef struct {
    pw_templates templates;
    size_t beat_count;
    float recent_interval_s;
    float normal_interval_s; /* the last between two beats of the normal shape */
    float irregularity;      /* the typical change in that, as a share */
    bool after_normal;
} pw_beat_classifier;

/* `interval_s` is INFINITY if the beat before is not known. */
pw_beat_class pw_classify_beat(pw_beat_classifier *classifier, const pw_beat_view *view,
                               float interval_s);

#endif
