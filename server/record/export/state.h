/* What the formats share. Only this folder sees inside a pw_export. */
#ifndef PW_SERVER_RECORD_EXPORT_STATE_H
#define PW_SERVER_RECORD_EXPORT_STATE_H

#include <time.h>

#include "proto/id.h"
#include "server/record/export/options.h"
#include "server/record/export/signals.h"
#include "server/record/review/devices.h"
#include "server/record/store/database.h"

/* The word by which a file says that a simulator or a replay has fed its admission. */
#define PW_EXPORT_SIMULATED "simulated"

struct pw_export {
    pw_export_options options;
    pw_database *database;
    /* These three are empty in an anonymous export. */
    char patient_name[512];
    char record_number[128];
    char bed_id[PW_ID_SIZE];
    char name[PW_ID_SIZE + 32];
    bool simulated;
    int64_t start_ms; /* of the first sample or row */
    pw_stream_uses uses;
    pw_signal_set signals;
};

extern const pw_embedded_set pw_export_sql;

extern const pw_export_format pw_export_vitals;
extern const pw_export_format pw_export_alarms;
extern const pw_export_format pw_export_parameters;
extern const pw_export_format pw_export_csv;
extern const pw_export_format pw_export_edf;
extern const pw_export_format pw_export_bdf;
extern const pw_export_format pw_export_wfdb;
extern const pw_export_format pw_export_vital;
extern const pw_export_format *const pw_export_formats[]; /* all those, then NULL */

/* Starts a query whose first three parameters are the admission and the span. */
pw_query pw_export_query(const pw_export *export, const char *name);

/* Fails if the export was cancelled, or if `out`, which may be NULL, takes no more. */
bool pw_export_may_go_on(const pw_export *export, FILE *out, pw_error *error);

/* A time as the calendar has it in UTC. */
struct tm pw_export_utc(int64_t wall_ms);

#endif
