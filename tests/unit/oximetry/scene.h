/*
 * A plain synthetic finger in front of a real pipeline. Its pulse is two bell curves, unlike the
 * simulator's, so that the estimators meet a second model. A test changes the fields as it goes.
 */
#ifndef PW_TESTS_UNIT_OXIMETRY_SCENE_H
#define PW_TESTS_UNIT_OXIMETRY_SCENE_H

#include "algorithms/pipeline/pipeline.h"

enum {
    SCENE_MAX_BEATS = 512
};

typedef struct {
    double pulse_per_min;
    double irregularity; /* the intervals' standard deviation, as a share */
    double perfusion_percent;
    double spo2_percent;
    double breaths_per_min;
    double breath_share; /* of the pulse, in its baseline and its height */
    double movement;     /* venous, as a multiple of the pulse */
    double venous_percent;
    double sway; /* of both lights alike */
    double sway_hz;
    double red_level;
    double ir_level;
    double noise;
    bool missing;
    pw_pipeline_settings settings;

    /* What the pipeline has said. */
    pw_findings findings;
    bool ever_shown[PW_METRIC_COUNT];
    bool ever_raised[PW_CONDITION_COUNT];
    float lowest_spo2;
    size_t beat_count;
    double beats_s[SCENE_MAX_BEATS];

    pw_layout layout;
    pw_pipeline *pipeline;
    uint64_t sequence;
    uint64_t rng;
    double phase;
    double stretch; /* of the present beat */
} scene;

/* A healthy adult on channels of these roles, which end at PW_ROLE_COUNT. */
void scene_begin(scene *now, double rate_hz, const pw_role *roles);
void scene_end(scene *now);

void scene_run(scene *now, double seconds);

/* NAN if it is withheld. */
double scene_value(const scene *now, pw_metric metric);

/* Advances the finger by one sample. */
void scene_sample(scene *now, double time_s, float *red, float *ir);

extern const pw_role SCENE_PROBE[];

#endif
