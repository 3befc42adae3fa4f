/* `pulseward export`, once its options are read: choosing an admission, and writing to files. */
#ifndef PW_SERVER_RECORD_EXPORT_FILES_H
#define PW_SERVER_RECORD_EXPORT_FILES_H

#include "server/record/export/export.h"

/* Prints every admission, newest first, or only those at a bed. */
bool pw_export_list(const char *connection, const char *bed_id, FILE *out, pw_error *error);

/* The latest admission at the bed. */
bool pw_export_find_admission(const char *connection, const char *bed_id, int64_t *admission_id,
                              pw_error *error);

/* The format that a file's name ends in, or NULL. */
const pw_export_format *pw_export_format_of(const char *path);

/*
 * Writes to `path`, or to standard output if that is "-". A WFDB record named NAME.hea gets
 * NAME.dat beside it. The files are the user's alone, replace none, and are removed on failure.
 */
bool pw_export_to_path(const pw_export_options *options, const char *path, pw_error *error);

#endif
