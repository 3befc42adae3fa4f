/* A simulated cardiac bed with a breathing channel, in front of a real pipeline. */
#ifndef PW_TESTS_UNIT_PIPELINE_RIG_H
#define PW_TESTS_UNIT_PIPELINE_RIG_H

#include "algorithms/pipeline/pipeline.h"
#include "gateway/core/core.h"
#include "gateway/simulator/simulator.h"

typedef enum {
    RIG_RED,
    RIG_IR,
    RIG_LEAD_II,
    RIG_LEAD_V,
    RIG_LINE,
    RIG_RESP,
    RIG_CHANNELS
} rig_channel;

enum {
    RIG_PROBE = 1 << RIG_RED | 1 << RIG_IR,
    RIG_ALL = (1 << RIG_CHANNELS) - 1
};

typedef struct {
    float breath_depth; /* 1 at first; the channel's noise is 0.01 */
    struct {
        bool on;
        float value; /* NAN for missing samples */
        float noise;
    } forced[RIG_CHANNELS];
    pw_pipeline_settings settings;
    pw_simulator simulator;

    pw_findings findings;
    bool was[PW_CONDITION_COUNT][PW_TRUE + 1]; /* the truths of the latest run */
    int memory_changes;                        /* likewise */

    unsigned fitted; /* a bit for each channel that the pipeline gets */
    pw_layout layout;
    pw_pipeline *pipeline;
    pw_core core;
    int32_t room[RIG_CHANNELS * PW_MAX_FRAME_SAMPLES];
    pw_slice_buffer buffer;
    pw_random_source rng;
} pipeline_rig;

/* The one rig, begun anew. */
pipeline_rig *rig_begin(uint64_t seed, unsigned fitted);

void rig_force(pipeline_rig *rig, rig_channel channel, float value, float noise);
void rig_run(pipeline_rig *rig, double seconds);

/* Time passes, and the pipeline gets none of it. */
void rig_drop_link(pipeline_rig *rig, double seconds);

/* A new pipeline with this memory, as after a server's restart. */
void rig_restart_server(pipeline_rig *rig, pw_sensor_memory memory);

#define assert_is(rig, id, truth) assert_int_equal((rig)->findings.conditions[PW_ALARM_##id], truth)
#define assert_never(rig, id, truth) assert_false((rig)->was[PW_ALARM_##id][truth])

#endif
