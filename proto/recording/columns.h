/* What the first rows of a table show about its columns. */
#ifndef PW_PROTO_RECORDING_COLUMNS_H
#define PW_PROTO_RECORDING_COLUMNS_H

#include <stdbool.h>
#include <stddef.h>

#include "proto/recording/table.h"

/* Whether the line has a unit, and no more other words than units. */
bool pw_columns_are_units(pw_text_span line, char delimiter);

/* Whether the rows are numbered in their first cells, as R numbers them. */
bool pw_columns_have_row_names(const pw_text_span *rows, size_t count, char delimiter);

/*
 * Given a file's first lines and a table with its names: takes the units from a row under the
 * header and moves `first_row` past it, settles the marks in numbers, and sets `is_no_wave`.
 */
void pw_columns_survey(const pw_text_span *lines, size_t count, pw_table *table);

#endif
