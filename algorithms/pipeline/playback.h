/* What `analyze` and the library both do to play a recording as a live bed would see it. */
#ifndef PW_ALGORITHMS_PIPELINE_PLAYBACK_H
#define PW_ALGORITHMS_PIPELINE_PLAYBACK_H

#include "algorithms/pipeline/pipeline.h"

enum {
    PW_MAX_CALIBRATIONS = 64
};

/* Whether a person could have this pressure, and its time is in the recording. */
bool pw_arm_cuff_is_possible(const pw_arm_cuff_reading *reading);

/* A pipeline learns of a reading only once it has been taken. `readings` may be in any order. */
void pw_arm_cuff_update(pw_arm_cuff_reading *latest, const pw_arm_cuff_reading *readings,
                        size_t count, int64_t now_ms);

/*
 * A slice with no samples, which borrows `missing`. A detector holds a beat back until it has seen
 * what follows, and a gap after the last slice makes it let go.
 */
pw_slice pw_gap_slice(const pw_layout *layout, uint64_t sequence,
                      float missing[PW_MAX_FRAME_SAMPLES]);

/* Whether a table of vitals has this column, given the metrics that are measured. */
bool pw_has_column(const bool measures[PW_METRIC_COUNT], pw_metric metric);

/* The metric that fills this column now. */
pw_metric pw_column_filling(const bool measures[PW_METRIC_COUNT],
                            const pw_reading readings[PW_METRIC_COUNT], pw_metric column);

#endif
