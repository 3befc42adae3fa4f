/* A first reading of an export's waveforms, since a header comes before the samples it sums up. */
#ifndef PW_SERVER_RECORD_EXPORT_SURVEY_H
#define PW_SERVER_RECORD_EXPORT_SURVEY_H

#include "server/record/export/state.h"

/* Finds the export's signals and its start, then reads the whole span for what a header says. */
bool pw_survey(pw_export *export, pw_error *error);

/* For a format whose blocks must all have the same counts. */
bool pw_survey_even(pw_export *export, pw_error *error);

#endif
