#include "server/record/export/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "server/record/export/state.h"
#include "support/file.h"

static bool select_admissions(const char *connection, const char *bed_id, pw_result *rows,
                              pw_error *error)
{
    pw_query query = pw_query_named(&pw_export_sql, "sql/list.sql");
    pw_query_add_text(&query, bed_id);
    pw_database *database = pw_database_connect(connection, error);
    bool ok = database != NULL && pw_database_run(database, &query, rows, error);
    pw_database_close(database);
    return ok;
}

bool pw_export_list(const char *connection, const char *bed_id, FILE *out, pw_error *error)
{
    pw_result rows;
    if (!select_admissions(connection, bed_id, &rows, error)) {
        return false;
    }
#define ROW "%-17s %-12s %-21s %-21s %s\n"
    fprintf(out, ROW, "ADMISSION", "BED", "FROM", "TO", "PATIENT");
    for (size_t row = 0; row < rows.row_count; row++) {
        fprintf(out, ROW, pw_result_text(&rows, row, 0), pw_result_text(&rows, row, 1),
                pw_result_text(&rows, row, 2), pw_result_text(&rows, row, 3),
                pw_result_text(&rows, row, 4));
    }
#undef ROW
    pw_result_free(&rows);
    return true;
}

bool pw_export_find_admission(const char *connection, const char *bed_id, int64_t *admission_id,
                              pw_error *error)
{
    pw_result rows;
    if (!select_admissions(connection, bed_id, &rows, error)) {
        return false;
    }
    *admission_id = pw_result_integer(&rows, 0, 0);
    pw_result_free(&rows);
    return *admission_id != 0 ||
           PW_FAIL(error, "bed %s has had no patient; `pulseward export --list` shows who has",
                   bed_id);
}

static bool ends_with(const char *path, const char *suffix)
{
    size_t length = strlen(path);
    return length > strlen(suffix) && strcasecmp(path + length - strlen(suffix), suffix) == 0;
}

const pw_export_format *pw_export_format_of(const char *path)
{
    /* The tables come first, since their names end in .csv too. */
    for (const pw_export_format *const *format = pw_export_formats; *format != NULL; format++) {
        if (ends_with(path, (*format)->suffix)) {
            return *format;
        }
    }
    return ends_with(path, ".hea") ? &pw_export_wfdb : NULL;
}

static FILE *create(const char *path, pw_error *error)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    FILE *file = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    if (file == NULL) {
        pw_error_set(error, "cannot make %s: %s; choose another name", path, strerror(errno));
    }
    return file;
}

/* Closes a file that `create` made, if it made one, and keeps it only if all went well. */
static bool conclude(FILE *file, const char *path, bool ok, pw_error *error)
{
    if (file == NULL) {
        return false;
    }
    if (fclose(file) != 0 && ok) {
        ok = PW_FAIL(error, "cannot write %s: %s", path, strerror(errno));
    }
    if (!ok) {
        unlink(path);
    }
    return ok;
}

static bool write_record(pw_export *export, const char *header_path, pw_error *error)
{
    pw_path stem = pw_path_format("%.*s", (int)(strlen(header_path) - strlen(".hea")), header_path);
    pw_path samples_path = pw_path_format("%s.dat", stem.text);
    const char *record = basename(stem.text);
    if (record[0] == '\0' || strpbrk(record, " \t\r\n#:~") != NULL) {
        return PW_FAIL(error, "name a WFDB record with letters, digits and underscores");
    }
    FILE *header = create(header_path, error);
    FILE *samples = header != NULL ? create(samples_path.text, error) : NULL;
    bool ok = samples != NULL && pw_export_write_record(export, record, header, samples, error);
    return conclude(header, header_path, conclude(samples, samples_path.text, ok, error), error);
}

static bool write_to(pw_export *export, const char *path, pw_error *error)
{
    if (strcmp(path, "-") == 0) {
        return pw_export_write(export, stdout, error);
    }
    if (export->options.format == &pw_export_wfdb && ends_with(path, ".hea")) {
        return write_record(export, path, error);
    }
    FILE *file = create(path, error);
    return conclude(file, path, file != NULL && pw_export_write(export, file, error), error);
}

bool pw_export_to_path(const pw_export_options *options, const char *path, pw_error *error)
{
    pw_export *export = pw_export_open(options, error);
    bool ok = export != NULL && write_to(export, path, error);
    pw_export_close(export);
    return ok;
}
