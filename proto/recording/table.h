/* Works out, from the first lines of a CSV file, where its table starts and how it is written. */
#ifndef PW_PROTO_RECORDING_TABLE_H
#define PW_PROTO_RECORDING_TABLE_H

#include <stdbool.h>

#include "proto/recording/cells.h"
#include "proto/recording/selection.h"

enum {
    PW_BLOCK_CHECKS = 3
};

typedef struct {
    pw_dialect dialect;
    pw_signal_list columns; /* "column1" and so on, if the file has no header */
    /* A number such as 125,430 that decides nothing, if no other number did; else empty. */
    char doubtful[PW_NAME_SIZE];
    size_t first_row;        /* how many lines come before the rows */
    bool has_line_per_value; /* a board prints the labelled values of a row on separate lines */
    double rate_hz;          /* as the lines above the rows state it; else 0 */
    double start_s;          /* likewise, since 1970; else NAN */
    unsigned long block_checks[PW_BLOCK_CHECKS]; /* for pw_labchart_judge */
} pw_table;

/* Calls the columns "column1" and so on. */
void pw_table_name_by_place(pw_table *table, size_t count);

/* Reads `lines` up to the end of the header. */
bool pw_table_find(pw_lines *lines, const pw_recording_options *options, pw_table *table,
                   pw_error *error);

#endif
