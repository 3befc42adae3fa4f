/* The rows of samples in a CSV file, without the blank lines and remarks among them. */
#ifndef PW_PROTO_RECORDING_ROWS_H
#define PW_PROTO_RECORDING_ROWS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/recording/format.h"
#include "proto/recording/stamp.h"
#include "proto/recording/table.h"

/* A row is its time as written (a clock's in seconds), then each channel. NAN is missing. */
enum {
    PW_ROW_TIME = 0,
    PW_ROW_FIRST_CHANNEL = 1,
    PW_MAX_ROW_SIZE = PW_ROW_FIRST_CHANNEL + PW_MAX_CHANNELS,
};

typedef struct {
    pw_lines lines;
    pw_table table;
    pw_selection selection;
    const pw_warner *warner;
    size_t size;                   /* of a row */
    int16_t slots[PW_MAX_SIGNALS]; /* where each column goes in a row, or -1 */
    char point;                    /* the decimal mark that the fast path expects */
    pw_stamp_reader stamps;
    bool has_clock; /* the times are clock readings, not numbers */
    bool started;
    size_t owed;                      /* missing rows to give before `held` */
    bool holding;                     /* whether `held` is yet to be given */
    double held[PW_MAX_ROW_SIZE];     /* the row that ended a run of empty ones */
    double gathered[PW_MAX_ROW_SIZE]; /* the labelled values of a row that has yet to end */
    unsigned bad_cells;
    unsigned bad_lines;
} pw_rows;

/* `rows` must be zeroed. Chooses the layout's channels, but not their rate. Always close it. */
bool pw_rows_open(pw_rows *rows, const pw_recording_source *source, pw_layout *layout,
                  pw_error *error);
void pw_rows_close(pw_rows *rows);

pw_read_status pw_rows_next(pw_rows *rows, double *row, pw_error *error);

#endif
