#include "algorithms/pipeline/pipeline.h"

#include <stdlib.h>
#include <string.h>

#include "algorithms/pipeline/stage.h"
#include "support/macros.h"

#define PW_STAGE(name) extern const pw_stage pw_##name##_stage;
#include "algorithms/pipeline/stages.def"
#undef PW_STAGE

static const pw_stage *const ALL_STAGES[] = {
#define PW_STAGE(name) &pw_##name##_stage,
#include "algorithms/pipeline/stages.def"
#undef PW_STAGE
    NULL,
};

struct pw_pipeline {
    pw_layout layout;
    bool measures[PW_METRIC_COUNT];
    uint64_t next_sequence;
    size_t stage_count;
    struct {
        const pw_stage *stage;
        void *state;
    } stages[PW_COUNT_OF(ALL_STAGES)];
};

void pw_pipeline_restart(pw_pipeline *pipeline)
{
    for (size_t i = 0; i < pipeline->stage_count; i++) {
        const pw_stage *stage = pipeline->stages[i].stage;
        memset((char *)pipeline->stages[i].state + stage->kept_size, 0,
               stage->state_size - stage->kept_size);
        stage->init(pipeline->stages[i].state, &pipeline->layout);
    }
}

void pw_pipeline_inherit(pw_pipeline *pipeline, const pw_pipeline *other)
{
    for (size_t i = 0; i < pipeline->stage_count && i < other->stage_count; i++) {
        if (pipeline->stages[i].stage == other->stages[i].stage) {
            memcpy(pipeline->stages[i].state, other->stages[i].state,
                   pipeline->stages[i].stage->kept_size);
        }
    }
    pw_pipeline_restart(pipeline);
}

pw_pipeline *pw_pipeline_create(const pw_layout *layout)
{
    pw_pipeline *pipeline = calloc(1, sizeof *pipeline);
    if (pipeline == NULL) {
        return NULL;
    }
    pipeline->layout = *layout;
    for (const pw_stage *const *stage = ALL_STAGES; *stage != NULL; stage++) {
        if (!(*stage)->applies(layout, pipeline->measures)) {
            continue;
        }
        void *state = calloc(1, (*stage)->state_size);
        if (state == NULL) {
            pw_pipeline_destroy(pipeline);
            return NULL;
        }
        pipeline->stages[pipeline->stage_count].stage = *stage;
        pipeline->stages[pipeline->stage_count++].state = state;
    }
    pw_pipeline_restart(pipeline);
    return pipeline;
}

void pw_pipeline_destroy(pw_pipeline *pipeline)
{
    if (pipeline == NULL) {
        return;
    }
    for (size_t i = 0; i < pipeline->stage_count; i++) {
        free(pipeline->stages[i].state);
    }
    free(pipeline);
}

bool pw_pipeline_measures(const pw_pipeline *pipeline, pw_metric metric)
{
    return pipeline->measures[metric];
}

/* The last guard against a wrong number, whichever stage made it. NAN fails both comparisons. */
static void withhold_impossible(pw_findings *findings)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        pw_reading *reading = &findings->readings[metric];
        const pw_metric_info *info = &pw_metrics[metric];
        if (reading->shown && !(reading->value >= info->min && reading->value <= info->max)) {
            *reading = pw_reading_withheld(PW_REASON_OUT_OF_RANGE);
        }
    }
}

void pw_pipeline_step(pw_pipeline *pipeline, const pw_slice *slice,
                      const pw_pipeline_settings *settings, pw_findings *findings)
{
    if (slice->sequence != pipeline->next_sequence) {
        pw_pipeline_restart(pipeline);
    }
    pipeline->next_sequence = slice->sequence + 1;

    pw_slice prepared = *slice;
    for (size_t i = 0; i < pipeline->stage_count; i++) {
        if (pipeline->stages[i].stage->prepare != NULL) {
            pipeline->stages[i].stage->prepare(pipeline->stages[i].state, &prepared);
        }
    }

    /* The lists from `beats` on are emptied by their counts. */
    memset(findings, 0, offsetof(pw_findings, beats));
    findings->sequence = slice->sequence;
    for (size_t i = 0; i < pipeline->stage_count; i++) {
        pipeline->stages[i].stage->step(pipeline->stages[i].state, &prepared, settings, findings);
    }
    withhold_impossible(findings);
}
