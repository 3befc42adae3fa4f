/* Summarises many recordings, on all cores, into one table in the order in which they are named. */
#ifndef PW_SERVER_ANALYZE_STUDY_H
#define PW_SERVER_ANALYZE_STUDY_H

#include "server/analyze/analyze.h"

/*
 * A folder stands for the recordings in it and under it, by name. A file that cannot be analysed
 * is a row with its reason, and the study fails only if every file does. `options` has no path.
 */
bool pw_analyze_study(const pw_analyze_options *options, char *const *paths, size_t path_count,
                      FILE *out, FILE *messages, pw_error *error);

#endif
