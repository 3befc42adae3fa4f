/* What the lines above a table say about it, as the programs of recording devices write them. */
#ifndef PW_PROTO_RECORDING_PREAMBLE_H
#define PW_PROTO_RECORDING_PREAMBLE_H

#include <stdbool.h>
#include <stddef.h>

#include "proto/recording/table.h"

/*
 * Each of these is given a file's first lines and an empty table. If the file is of its kind, it
 * fills in the columns, the delimiter and `first_row`, with the rate and start if they are stated.
 */
bool pw_opensignals_describe(const pw_text_span *lines, size_t count, pw_table *table);
bool pw_labchart_describe(const pw_text_span *lines, size_t count, pw_table *table);
bool pw_empatica_describe(const pw_text_span *lines, size_t count, pw_table *table);

typedef enum {
    PW_BLOCK_LINE_NONE,
    PW_BLOCK_LINE_ALIKE,
    PW_BLOCK_LINE_UNLIKE, /* it gives other titles or units than the first block has */
} pw_block_line;

/* Whether a line among the rows heads a later block, as LabChart writes after each pause. */
pw_block_line pw_labchart_judge(const pw_table *table, pw_text_span line);

/* The rate in a title line such as "Sample Rate: 500 Hz" or "2 msec/sample"; else 0. */
double pw_preamble_rate_hz(pw_text_span line);

#endif
