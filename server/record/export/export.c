#include "server/record/export/export.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server/record/export/state.h"
#include "support/memory.h"
#include "support/text.h"

const pw_export_format *const pw_export_formats[] = {
    &pw_export_vitals, &pw_export_alarms,     &pw_export_csv,   &pw_export_edf, &pw_export_bdf,
    &pw_export_wfdb,   &pw_export_parameters, &pw_export_vital, NULL,
};

const pw_export_format *pw_export_find_format(const char *name)
{
    const pw_export_format *const *format = pw_export_formats;
    while (*format != NULL && strcmp((*format)->name, name) != 0) {
        format++;
    }
    return *format;
}

static bool read_identity(pw_export *export, pw_error *error)
{
    pw_query query = pw_query_named(&pw_export_sql, "sql/identity.sql");
    pw_query_add_id(&query, export->options.admission_id);
    pw_result result;
    if (!pw_database_run(export->database, &query, &result, error)) {
        return false;
    }
    bool found = result.row_count == 1;
    export->simulated = found && pw_result_flag(&result, 0, 3);
    if (found && !export->options.anonymous) {
        pw_text_copy(export->patient_name, sizeof export->patient_name,
                     pw_result_text(&result, 0, 0));
        pw_text_copy(export->record_number, sizeof export->record_number,
                     pw_result_text(&result, 0, 1));
        pw_text_copy(export->bed_id, sizeof export->bed_id, pw_result_text(&result, 0, 2));
    }
    pw_result_free(&result);
    return found || PW_FAIL(error,
                            "there is no admission %" PRId64 "; `pulseward export --list` "
                            "shows those that there are",
                            export->options.admission_id);
}

static void choose_name(pw_export *export)
{
    if (export->options.anonymous) {
        pw_text_copy(export->name, sizeof export->name, "anonymous");
    } else {
        struct tm start = pw_export_utc(export->start_ms);
        char *end = stpcpy(export->name, export->bed_id);
        strftime(end, sizeof export->name - sizeof export->bed_id, "_%Y%m%dT%H%M%SZ", &start);
    }
    /* WFDB allows no hyphen in a record's name. */
    for (char *at = strchr(export->name, '-'); at != NULL; at = strchr(at, '-')) {
        *at = '_';
    }
}

pw_export *pw_export_open(const pw_export_options *options, pw_error *error)
{
    pw_export *export = pw_allocate(sizeof *export);
    export->options = *options;
    export->database = pw_database_connect(options->connection, error);
    bool ok = export->database != NULL && pw_database_hold_snapshot(export->database, error) &&
              read_identity(export, error) && options->format->prepare(export, error) &&
              (export->start_ms != 0 ||
               PW_FAIL(error, "nothing of this kind is stored in that span; choose another"));
    if (!ok) {
        pw_export_close(export);
        return NULL;
    }
    choose_name(export);
    return export;
}

void pw_export_close(pw_export *export)
{
    if (export != NULL) {
        pw_database_close(export->database);
        pw_stream_uses_free(&export->uses);
        free(export);
    }
}

const char *pw_export_name(const pw_export *export)
{
    return export->name;
}

bool pw_export_write(pw_export *export, FILE *out, pw_error *error)
{
    return export->options.format->write(export, out, error) &&
           pw_export_may_go_on(export, out, error);
}
