/* Stands in for a pipeline where a file holds a monitor's numbers, and no wave. */
#ifndef PW_SERVER_ANALYZE_NUMERICS_H
#define PW_SERVER_ANALYZE_NUMERICS_H

#include <stdbool.h>

#include "algorithms/pipeline/findings.h"
#include "proto/recording/recording.h"

typedef struct {
    int channels[PW_METRIC_COUNT]; /* the first that gives each metric, or -1 */
    float values[PW_METRIC_COUNT]; /* each stands until its channel's next sample */
    bool was_shown[PW_METRIC_COUNT];
    bool measures[PW_METRIC_COUNT]; /* with the headlines that repeat a channel */
} pw_numerics;

void pw_numerics_init(pw_numerics *numerics, const pw_recording *recording);

/* Fails if the slice shows that a column called "Pulse" is the pulse wave, and not its rate. */
bool pw_numerics_check(const pw_numerics *numerics, const pw_layout *layout, const pw_slice *slice,
                       pw_error *error);

/* Overwrites `findings`, as pw_pipeline_step does. */
void pw_numerics_step(pw_numerics *numerics, const pw_slice *slice, pw_findings *findings);

#endif
