/*
 * A stage adapts estimators from algorithms/ to a pipeline. To add one, define
 * `const pw_stage pw_NAME_stage` and give it a row in stages.def.
 */
#ifndef PW_ALGORITHMS_PIPELINE_STAGE_H
#define PW_ALGORITHMS_PIPELINE_STAGE_H

#include <stdbool.h>
#include <stddef.h>

#include "algorithms/pipeline/pipeline.h"

typedef struct {
    size_t state_size;
    size_t kept_size; /* so many of its first bytes are calibration, which outlasts a hole */
    bool reads_raw;   /* it steps on the slice as it came, whatever other stages prepare */

    /*
     * Whether the layout has the channels that the stage needs. If so, it marks the metrics that
     * it gives in `measures`, where those of the earlier stages are marked already.
     */
    bool (*applies)(const pw_layout *layout, bool measures[PW_METRIC_COUNT]);

    /* Prepares state that is zero but for what is kept. The layout outlives the state. */
    void (*init)(void *state, const pw_layout *layout);

    /*
     * Called before any stage steps, if it is not NULL. It may point channels of the slice at
     * corrected values of its own, which every stage then sees.
     */
    void (*prepare)(void *state, pw_slice *slice);

    /*
     * Adds to the findings of the earlier stages, which it may read and overrule. Conditions start
     * as they are without a sensor, and the sensor memory as it was after the last step.
     */
    void (*step)(void *state, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings);

    /* May be NULL. Follows every init, so a hole and a server's restart are treated alike. */
    void (*recall)(void *state, const pw_sensor_memory *memory);

    /* May be NULL. Forgets what it has learned of the patient as a person. */
    void (*change_patient)(void *state);
} pw_stage;

#endif
