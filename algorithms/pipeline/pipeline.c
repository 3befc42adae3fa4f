#include "algorithms/pipeline/pipeline.h"

#include <stdlib.h>
#include <string.h>

#include "algorithms/pipeline/assessment.h"
#include "algorithms/pipeline/headline.h"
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
    bool is_headline[PW_METRIC_COUNT];
    uint32_t sources;
    pw_truth without_sensors[PW_CONDITION_COUNT];
    pw_sensor_memory memory;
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
        if (stage->recall != NULL) {
            stage->recall(pipeline->stages[i].state, &pipeline->memory);
        }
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
    pipeline->memory = other->memory;
    pw_pipeline_restart(pipeline);
}

void pw_pipeline_recall(pw_pipeline *pipeline, const pw_sensor_memory *memory)
{
    pipeline->memory = *memory;
    pw_pipeline_restart(pipeline);
}

void pw_pipeline_change_patient(pw_pipeline *pipeline)
{
    for (size_t i = 0; i < pipeline->stage_count; i++) {
        if (pipeline->stages[i].stage->change_patient != NULL) {
            pipeline->stages[i].stage->change_patient(pipeline->stages[i].state);
        }
    }
}

/* The sensors and the headlines follow from the metrics that the stages give. */
static void list_sources(pw_pipeline *pipeline)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const pw_metric_info *info = &pw_metrics[metric];
        if (!pipeline->measures[metric]) {
            continue;
        }
        if (info->source != PW_SOURCE_NONE && info->source != PW_SOURCE_ESTIMATE) {
            pipeline->sources |= PW_SOURCE_BIT(info->source);
        }
        if (info->has_headline) {
            pipeline->measures[info->headline] = true;
            pipeline->is_headline[info->headline] = true;
        }
    }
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
    list_sources(pipeline);
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        pipeline->without_sensors[kind] = pw_truth_without_sensor(kind);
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

static void choose_headlines(const pw_pipeline *pipeline, pw_findings *findings)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (pipeline->is_headline[metric]) {
            findings->readings[metric] = pw_headline_of(findings->readings, metric);
        }
    }
}

/* Gives each reading its source and time, and is the last guard against a wrong number. */
static void finish_readings(const pw_pipeline *pipeline, pw_findings *findings)
{
    int64_t end_ms = (int64_t)((findings->sequence + 1) * (1000 / PW_FRAMES_PER_S));
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        pw_reading *reading = &findings->readings[metric];
        const pw_metric_info *info = &pw_metrics[metric];
        if (!pipeline->measures[metric]) {
            continue;
        }
        /* NAN fails both comparisons. */
        if (reading->shown && !(reading->value >= info->min && reading->value <= info->max)) {
            pw_reading_withhold(reading, PW_REASON_OUT_OF_RANGE);
        }
        if (info->source != PW_SOURCE_NONE) {
            reading->source = info->source;
        }
        reading->measured_ms = end_ms;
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
    findings->sources = pipeline->sources;
    findings->sensor_memory = pipeline->memory;
    memcpy(findings->conditions, pipeline->without_sensors, sizeof findings->conditions);
    for (size_t i = 0; i < pipeline->stage_count; i++) {
        const pw_stage *stage = pipeline->stages[i].stage;
        stage->step(pipeline->stages[i].state, stage->reads_raw ? slice : &prepared, settings,
                    findings);
    }
    pipeline->memory = findings->sensor_memory;
    choose_headlines(pipeline, findings);
    finish_readings(pipeline, findings);
}
