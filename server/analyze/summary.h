/* The table with a row for each recording. pw_summary_output writes one row, and no names. */
#ifndef PW_SERVER_ANALYZE_SUMMARY_H
#define PW_SERVER_ANALYZE_SUMMARY_H

#include <stdio.h>

void pw_summary_write_names(FILE *out);

/* The row of a file that could not be analysed. */
void pw_summary_write_failure(FILE *out, const char *path, const char *reason);

#endif
