/*
 * Writes a span of an admission as a file, in constant memory.
 *
 * An export blocks, has a connection of its own, and sees the database as it was when it opened.
 * It belongs to its creator, and is used by one thread at a time.
 */
#ifndef PW_SERVER_RECORD_EXPORT_EXPORT_H
#define PW_SERVER_RECORD_EXPORT_EXPORT_H

#include <stdbool.h>
#include <stdio.h>

#include "server/record/export/options.h"
#include "support/error.h"

#define PW_EXPORT_FORMAT_NAMES "vitals, alarms, parameters, csv, edf, bdf, wfdb or vital"

/* NULL if no format has this name. */
const pw_export_format *pw_export_find_format(const char *name);

/* Fails if the span has nothing for this format. It may read the whole span to find its ranges. */
pw_export *pw_export_open(const pw_export_options *options, pw_error *error);
void pw_export_close(pw_export *export); /* accepts NULL */

/* A name for the file, without its suffix: letters, digits and underscores. */
const char *pw_export_name(const pw_export *export);

/* Writes and flushes the file. A WFDB record's two files come in a tar archive. */
bool pw_export_write(pw_export *export, FILE *out, pw_error *error);

/* Instead, for the format wfdb: writes the files that will be called `record`.hea and .dat. */
bool pw_export_write_record(pw_export *export, const char *record, FILE *header, FILE *samples,
                            pw_error *error);

#endif
