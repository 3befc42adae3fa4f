#include "server/record/store/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include <zlib.h>

#include "server/record/store/query.h"
#include "support/log.h"

extern const pw_embedded_set pw_state_file_sql;

enum {
    FORMAT_VERSION = 1 /* as sqlite/create.sql sets it */
};

static bool is_ok(const pw_state_file *file)
{
    return file->status == PW_STATE_FILE_OK;
}

static void fail(pw_state_file *file, pw_state_file_status status, const char *cause)
{
    file->status = status;
    pw_error_set(&file->error, "cannot use %s: %s", file->path.text, cause);
}

static void check(pw_state_file *file, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) {
        return;
    }
    /* The statements are fixed, so a plain error means that the tables are not as they were made.
     */
    bool damaged = code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR ||
                   code == SQLITE_CONSTRAINT;
    if (code == SQLITE_BUSY) {
        fail(file, PW_STATE_FILE_REFUSED, "another program has it open; close that");
    } else {
        fail(file, damaged ? PW_STATE_FILE_DAMAGED : PW_STATE_FILE_FAILING,
             sqlite3_errmsg(file->sqlite));
    }
}

static const char *sql_named(const char *name)
{
    return pw_query_named(&pw_state_file_sql, name).file->data;
}

static void run_script(pw_state_file *file, const char *sql)
{
    if (is_ok(file)) {
        check(file, sqlite3_exec(file->sqlite, sql, NULL, NULL, NULL));
    }
}

static void disconnect(pw_state_file *file)
{
    sqlite3_close(file->sqlite);
    file->sqlite = NULL;
}

void pw_state_file_init(pw_state_file *file, const char *folder)
{
    *file = (pw_state_file){.folder_path = pw_path_format("%s", folder),
                            .path = pw_path_format("%s/state.sqlite", folder),
                            .folder = -1};
}

void pw_state_file_close(pw_state_file *file)
{
    disconnect(file);
    if (file->folder >= 0) {
        close(file->folder);
        file->folder = -1;
    }
}

void pw_state_file_claim(pw_state_file *file)
{
    const char *path = file->folder_path.text;
    if (file->folder >= 0) {
        return;
    }
    if (!pw_folder_make(path, 0700, &file->error)) {
        file->status = PW_STATE_FILE_FAILING;
        return;
    }
    file->folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (file->folder < 0) {
        fail(file, PW_STATE_FILE_FAILING, strerror(errno));
    } else if (flock(file->folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        pw_state_file_close(file);
        file->status = PW_STATE_FILE_REFUSED;
        pw_error_set(&file->error, "a server is running on %s; give each its own [server] state",
                     path);
    }
}

/* SQLite would let everyone read a new file. It gives its log the mode that the file has. */
static void make_private(pw_state_file *file)
{
    int made = open(file->path.text, O_RDONLY | O_CREAT | O_CLOEXEC, 0600);
    if (made >= 0) {
        close(made);
        return;
    }
    int cause = errno;
    bool forbidden = cause == EACCES && pw_file_exists(file->path.text);
    fail(file, forbidden ? PW_STATE_FILE_REFUSED : PW_STATE_FILE_FAILING, strerror(cause));
}

static void ensure_tables(pw_state_file *file)
{
    sqlite3_stmt *row = pw_state_file_select(file, "sqlite/version.sql", NULL, 0);
    int version = pw_state_file_next_row(file, row) ? sqlite3_column_int(row, 0) : 0;
    sqlite3_finalize(row);
    if (version == 0) {
        run_script(file, sql_named("sqlite/create.sql"));
    } else if (version != FORMAT_VERSION) {
        fail(file, PW_STATE_FILE_REFUSED, "it is of another version; use that, or move it away");
    }
}

void pw_state_file_open(pw_state_file *file)
{
    if (!is_ok(file) || file->sqlite != NULL) {
        return;
    }
    make_private(file);
    if (is_ok(file)) {
        check(file, sqlite3_open_v2(file->path.text, &file->sqlite, SQLITE_OPEN_READWRITE, NULL));
    }
    run_script(file, sql_named("sqlite/prepare.sql"));
    ensure_tables(file);
    if (!is_ok(file)) {
        disconnect(file);
    }
}

/* Returns whether there was such a file. */
static bool rename_part(pw_state_file *file, const char *suffix, const char *part)
{
    pw_path from = pw_path_format("%s%s", file->path.text, part);
    pw_path to = pw_path_format("%s.%s%s", file->path.text, suffix, part);
    bool renamed = is_ok(file) && rename(from.text, to.text) == 0;
    if (is_ok(file) && !renamed && errno != ENOENT) {
        fail(file, PW_STATE_FILE_FAILING, strerror(errno));
    }
    return renamed;
}

bool pw_state_file_set_aside(pw_state_file *file, const char *suffix)
{
    disconnect(file);
    /* The file goes first: after a crash in between, SQLite ignores a log that has no file. */
    bool existed = rename_part(file, suffix, "");
    rename_part(file, suffix, "-wal");
    return existed;
}

void pw_state_file_begin(pw_state_file *file)
{
    run_script(file, "BEGIN");
}

void pw_state_file_commit(pw_state_file *file)
{
    run_script(file, "COMMIT");
    if (file->sqlite != NULL && !sqlite3_get_autocommit(file->sqlite)) {
        sqlite3_exec(file->sqlite, "ROLLBACK", NULL, NULL, NULL);
    }
}

sqlite3_stmt *pw_state_file_select(pw_state_file *file, const char *name,
                                   const pw_state_parameter *parameters, size_t count)
{
    sqlite3_stmt *rows = NULL;
    if (is_ok(file)) {
        check(file, sqlite3_prepare_v2(file->sqlite, sql_named(name), -1, &rows, NULL));
    }
    for (size_t i = 0; i < count && is_ok(file); i++) {
        const pw_state_parameter *value = &parameters[i];
        int place = (int)i + 1;
        check(file, value->text != NULL
                        ? sqlite3_bind_text(rows, place, value->text, -1, SQLITE_STATIC)
                        : sqlite3_bind_int64(rows, place, value->integer));
    }
    return rows;
}

bool pw_state_file_next_row(pw_state_file *file, sqlite3_stmt *rows)
{
    if (!is_ok(file)) {
        return false;
    }
    int code = sqlite3_step(rows);
    check(file, code);
    return code == SQLITE_ROW;
}

void pw_state_file_run(pw_state_file *file, const char *name, const pw_state_parameter *parameters,
                       size_t count)
{
    sqlite3_stmt *statement = pw_state_file_select(file, name, parameters, count);
    pw_state_file_next_row(file, statement);
    sqlite3_finalize(statement);
}

int64_t pw_state_file_crc(const char *text)
{
    return (int64_t)crc32_z(0, (const Bytef *)text, strlen(text));
}

const char *pw_state_file_checked_text(const pw_state_file *file, sqlite3_stmt *row, int crc_column)
{
    const char *text = (const char *)sqlite3_column_text(row, crc_column + 1);
    if (text == NULL || pw_state_file_crc(text) != sqlite3_column_int64(row, crc_column)) {
        pw_log(PW_LOG_ERROR, "%s is damaged: one of its rows is lost", file->path.text);
        return NULL;
    }
    return text;
}
