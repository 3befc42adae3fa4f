/* One of the tables that `analyze` can write. */
#ifndef PW_SERVER_ANALYZE_OUTPUT_H
#define PW_SERVER_ANALYZE_OUTPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "algorithms/manoeuvres/run.h"
#include "algorithms/pipeline/pipeline.h"
#include "proto/recording/recording.h"

/* What the user may ask of any table that it applies to. All zeros is as a screen shows it. */
typedef struct {
    bool unrounded;
    bool with_clock;
    bool with_reasons;
} pw_table_style;

/* An analysis as it stands after a slice. All of it is borrowed. */
typedef struct {
    FILE *out;
    void *output_context;
    const char *path;
    const pw_recording *recording;
    const pw_pipeline *pipeline; /* NULL if the recording has no waves */
    bool measures[PW_METRIC_COUNT];
    pw_table_style style;
    const pw_manoeuvre_run *manoeuvre; /* NULL unless one was asked for */
    pw_profile profile;
    pw_findings findings;
    bool follows_gap[PW_MAX_BEATS]; /* for each beat: others may have gone unseen before it */
    int64_t now_ms;                 /* the end of the latest whole slice */
} pw_analysis;

typedef struct {
    const char *name;
    bool is_raw;        /* it shows the recording itself, and has no pipeline or findings */
    bool ends_with_gap; /* it is given an empty slice after the last, which brings out held beats */
    size_t state_size;

    /* The state starts zeroed. `end` may be NULL. */
    void (*begin)(void *state, const pw_analysis *analysis);
    void (*step)(void *state, const pw_analysis *analysis);
    void (*end)(void *state, const pw_analysis *analysis);
} pw_output;

extern const pw_output pw_vitals_output;
extern const pw_output pw_beats_output;
extern const pw_output pw_alarms_output;
extern const pw_output pw_alarm_runs_output;
extern const pw_output pw_samples_output;
extern const pw_output pw_summary_output; /* see summary.h */
extern const pw_output pw_waves_output;   /* for the report alone */
extern const pw_output pw_manoeuvre_output;

#endif
