/*
 * What an exported file says beyond the fields of its format, so that `analyze` repeats exactly
 * what a bed showed. A mark is a word and some numbers, anywhere near the start of the file.
 */
#ifndef PW_PROTO_RECORDING_MARKS_H
#define PW_PROTO_RECORDING_MARKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/oximetry/curve.h"
#include "proto/recording/input.h"

/* Begins the prefilter field of an EDF signal whose lowest digital value is a missing sample. */
#define PW_EDF_MISSING_MARK "min=missing"

enum {
    PW_MAX_RESTARTS = 24,
    PW_MARK_SIZE = 256,
};

typedef struct {
    pw_spo2_curve spo2_curve;
    /* The frames at which the bed's pipeline started afresh, as after an outage. */
    uint64_t restarts[PW_MAX_RESTARTS];
    size_t restart_count;
} pw_marks;

typedef struct {
    char text[PW_MARK_SIZE];
} pw_mark;

/* "spo2_curve A B C" */
pw_mark pw_mark_curve(const pw_marks *marks);

/* "restarts_s T T ...", with as many of the times as fit in `max_length`. */
pw_mark pw_mark_restarts(const pw_marks *marks, size_t max_length);

/* Whether a column's name is only there to carry marks. */
bool pw_is_mark(const char *name);

/* Sets what the input's head has marks for, and leaves the rest. */
void pw_marks_find(const pw_input *input, pw_marks *marks);

#endif
