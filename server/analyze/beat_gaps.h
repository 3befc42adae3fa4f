/* Tells which beats follow a time in which others may have gone unseen. */
#ifndef PW_SERVER_ANALYZE_BEAT_GAPS_H
#define PW_SERVER_ANALYZE_BEAT_GAPS_H

#include <stdbool.h>

#include "algorithms/pipeline/findings.h"
#include "proto/frame.h"

enum {
    PW_BEAT_SOURCE_COUNT = PW_BEAT_ECG + 1
};

/* All zeros is before the first beat, which follows a gap. */
typedef struct {
    struct {
        bool is_past; /* a beat has come since the latest gap */
        double from_s;
        double until_s;
    } of[PW_BEAT_SOURCE_COUNT];
} pw_beat_gaps;

/* After each step of the pipeline. Sets a flag for each of the findings' beats. */
void pw_beat_gaps_step(pw_beat_gaps *gaps, const pw_layout *layout, const pw_slice *slice,
                       const pw_findings *findings, bool follows_gap[PW_MAX_BEATS]);

#endif
