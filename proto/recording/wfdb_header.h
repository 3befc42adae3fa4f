/* The text of a WFDB header (.hea). Its comments are never read: they may hold the diagnosis. */
#ifndef PW_PROTO_RECORDING_WFDB_HEADER_H
#define PW_PROTO_RECORDING_WFDB_HEADER_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/recording/lines.h"
#include "proto/recording/selection.h"

enum {
    PW_WFDB_FILE_SIZE = 128
};

typedef struct {
    char file[PW_WFDB_FILE_SIZE]; /* "~" if the signal has no samples here */
    int format;
    int per_frame; /* samples */
    int64_t skew;  /* frames by which its samples lie later in the file than they belong */
    int64_t byte_offset;
    double gain; /* steps to a unit */
    int32_t baseline;
    int32_t first_value; /* from which format 8 counts its differences */
} pw_wfdb_signal;

typedef struct {
    int64_t segment_count; /* 0 unless the record is a list of other records */
    double start_s;        /* as pw_recording_start_s gives it */
    double frame_hz;
    int64_t frame_count; /* 0 if it is not stated */
    pw_signal_list list;
    pw_wfdb_signal signals[PW_MAX_SIGNALS];
} pw_wfdb_header;

typedef struct {
    char record[PW_WFDB_FILE_SIZE]; /* "~" for a gap */
    int64_t frame_count;
} pw_wfdb_segment;

/* Reads the record's line and its signals. A list of segments is left unread in `lines`. */
bool pw_wfdb_header_read(pw_lines *lines, pw_wfdb_header *header, pw_error *error);

bool pw_wfdb_segment_read(pw_lines *lines, pw_wfdb_segment *segment, pw_error *error);

#endif
