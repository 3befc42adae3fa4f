/*
 * The SQLite file under the local state, and the lock on its folder. One thread uses it at a time.
 *
 * The first failure sticks, and makes the statements after it do nothing. So a caller runs a whole
 * transaction, and then looks at `status` once.
 */
#ifndef PW_SERVER_RECORD_STORE_STATE_FILE_H
#define PW_SERVER_RECORD_STORE_STATE_FILE_H

#include <stdbool.h>
#include <stdint.h>

#include <sqlite3.h>

#include "support/file.h"

typedef enum {
    PW_STATE_FILE_OK,
    PW_STATE_FILE_FAILING, /* the disk is full, away or faulty, which may pass */
    PW_STATE_FILE_DAMAGED,
    PW_STATE_FILE_REFUSED, /* another server's, another version's or another user's */
} pw_state_file_status;

typedef struct {
    pw_path folder_path;
    pw_path path;
    int folder; /* holds the lock; -1 until the folder is claimed */
    sqlite3 *sqlite;
    pw_state_file_status status;
    pw_error error; /* unless the status is OK */
} pw_state_file;

/* The value of one of ?1, ?2 and so on. */
typedef struct {
    const char *text; /* borrowed until the statement ends; NULL for an integer */
    int64_t integer;
} pw_state_parameter;

/* The last two arguments of a statement, as in PW_STATE_PARAMETERS({.text = key}). */
#define PW_STATE_PARAMETERS(...)                                                                   \
    (const pw_state_parameter[]){__VA_ARGS__},                                                     \
        PW_COUNT_OF(((const pw_state_parameter[]){__VA_ARGS__}))

void pw_state_file_init(pw_state_file *file, const char *folder);
void pw_state_file_close(pw_state_file *file);

/* Makes the folder and locks it, unless that has been done. */
void pw_state_file_claim(pw_state_file *file);

/* Opens the file, or makes an empty one, unless that has been done. */
void pw_state_file_open(pw_state_file *file);

/* Closes the file and renames it to state.sqlite.SUFFIX. Returns whether there was one. */
bool pw_state_file_set_aside(pw_state_file *file, const char *suffix);

void pw_state_file_begin(pw_state_file *file);

/* Returns once the disk has the transaction. After a failure it rolls back instead. */
void pw_state_file_commit(pw_state_file *file);

/* `name` is that of a file in sqlite/. End the rows with sqlite3_finalize. */
sqlite3_stmt *pw_state_file_select(pw_state_file *file, const char *name,
                                   const pw_state_parameter *parameters, size_t count);
bool pw_state_file_next_row(pw_state_file *file, sqlite3_stmt *rows);

void pw_state_file_run(pw_state_file *file, const char *name, const pw_state_parameter *parameters,
                       size_t count);

int64_t pw_state_file_crc(const char *text);

/* The text in the column after `crc_column`, or NULL, which is logged, if the two do not match. */
const char *pw_state_file_checked_text(const pw_state_file *file, sqlite3_stmt *row,
                                       int crc_column);

#endif
