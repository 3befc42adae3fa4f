/* The cells that more than one of the tables of `analyze` has. */
#ifndef PW_SERVER_ANALYZE_CELLS_H
#define PW_SERVER_ANALYZE_CELLS_H

#include <stdio.h>

#include "server/analyze/output.h"

/* Text from outside, so that it neither breaks the table nor runs as a formula. */
void pw_write_text_cell(FILE *out, const char *text);

/* With --clock, a comma and the name of a column of clock times. Otherwise nothing. */
void pw_write_clock_name(const pw_analysis *analysis, const char *name);

/* With --clock, a comma and the clock at this time in the recording. Otherwise nothing. */
void pw_write_clock_cell(const pw_analysis *analysis, double time_s);

/* Such as 2024-02-01T22:00:00.250, without the date if there is none. Nothing for NAN. */
void pw_write_clock(FILE *out, double start_s, double time_s);

/* A reading that is shown, as a screen shows it unless --unrounded was given. */
double pw_shown_value(const pw_analysis *analysis, pw_metric metric);

/* Whether the latest slice completed a second. */
bool pw_ends_second(const pw_analysis *analysis);

#endif
