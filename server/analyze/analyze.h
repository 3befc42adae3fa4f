/* Runs a recording through the pipeline and the alarm engine of a live bed, and writes CSV. */
#ifndef PW_SERVER_ANALYZE_ANALYZE_H
#define PW_SERVER_ANALYZE_ANALYZE_H

#include <stdbool.h>
#include <stdio.h>

#include "algorithms/pipeline/playback.h"
#include "proto/recording/recording.h"
#include "server/analyze/output.h"

typedef struct {
    const char *path;
    pw_recording_options reading; /* its `warn` is set here, to write to the messages */
    const pw_output *output;
    void *output_context;    /* for an output that gives its results to the caller */
    const char *report_path; /* NULL for none, as it must be with a raw output */
    pw_table_style style;
    pw_profile profile;
    bool high_sensitivity;
    bool has_spo2_curve;
    pw_spo2_curve spo2_curve;
    size_t calibration_count;
    pw_arm_cuff_reading calibrations[PW_MAX_CALIBRATIONS]; /* in any order */
    const pw_manoeuvre *manoeuvre;                         /* NULL for none */
    double manoeuvre_start_s;
    pw_entries entries;
} pw_analyze_options;

/* The table goes to `out`. Warnings go to `messages`, and so does progress if it is a terminal. */
bool pw_analyze(const pw_analyze_options *options, FILE *out, FILE *messages, pw_error *error);

#endif
