/* How the local state is read at the start, and the thread that commits it from then on. */
#include <sys/stat.h>

#include "server/record/store/local_state_parts.h"
#include "server/record/store/locker_file.h"
#include "server/record/store/timed_wait.h"
#include "support/clock.h"
#include "support/log.h"

enum {
    RETRY_AFTER_MS = 1000
};

/* The CRC of the old format's file. It is committed with the contents, so they come in once. */
static const char IMPORTED_KEY[] = "imported";

static const char DAMAGED[] = "damaged";
static const char UNREAD[] = "unread";

static bool is_ok(const pw_local_state *state)
{
    return state->file.status == PW_STATE_FILE_OK;
}

/* Reading at the start */

static void read_file(pw_local_state *state)
{
    enum {
        KEY,
        CRC
    };
    pw_state_file *file = &state->file;
    pw_state_file_open(file);
    sqlite3_stmt *rows = pw_state_file_select(file, "sqlite/entries_read.sql", NULL, 0);
    while (pw_state_file_next_row(file, rows)) {
        json_object_set_new_nocheck(
            state->entries, (const char *)sqlite3_column_text(rows, KEY),
            json_string_nocheck(pw_state_file_checked_text(file, rows, CRC)));
    }
    sqlite3_finalize(rows);
    for (size_t i = 0; i < PW_LOCAL_QUEUE_COUNT; i++) {
        pw_durable_queue_load(&state->queues[i], file);
    }
}

static bool import_old_format(pw_local_state *state, pw_error *error)
{
    pw_locker_contents old;
    bool ok = pw_locker_file_read(state->file.folder_path.text, &old, error);
    json_t *imported = pw_local_state_get(state, IMPORTED_KEY);
    state->old_format_imported = ok && old.values != NULL;
    if (state->old_format_imported && !(imported && json_integer_value(imported) == old.crc)) {
        pw_durable_queue *journal = &state->queues[PW_QUEUE_JOURNAL];
        for (size_t i = 0; i < json_array_size(old.writes); i++) {
            pw_durable_queue_append(journal, json_string_value(json_array_get(old.writes, i)));
        }
        journal->loss_count += old.damaged_lines > 0;
        pw_local_state_empty(state);
        json_object_update(state->entries, old.values);
        json_object_update(state->changes, old.values);
        pw_local_state_put(state, IMPORTED_KEY, json_integer(old.crc));
    }
    json_decref(imported);
    json_decref(old.values);
    json_decref(old.writes);
    return ok;
}

/* Notes that the file must make way for a new one, which gets all that is in memory. */
static void give_up_file(pw_local_state *state, const char *suffix)
{
    state->aside_as = suffix;
    json_object_update(state->changes, state->entries);
    for (size_t i = 0; i < PW_LOCAL_QUEUE_COUNT; i++) {
        pw_durable_queue_lose_file(&state->queues[i]);
    }
    pw_log(PW_LOG_ERROR, "[server] state: %s; the server goes on without what only that file has",
           state->file.error.message);
}

bool pw_local_state_load(pw_local_state *state, const char *folder, pw_error *error)
{
    pw_state_file *file = &state->file;
    pw_state_file_init(file, folder);
    pw_state_file_claim(file);
    state->out_of_reach = !is_ok(state);
    struct stat status;
    bool has_file = is_ok(state) && stat(file->path.text, &status) == 0 && status.st_size > 0;
    if (has_file) {
        read_file(state);
    }
    if (file->status == PW_STATE_FILE_REFUSED) {
        return PW_FAIL(error, "%s", file->error.message);
    }
    if (has_file && !is_ok(state)) {
        /* Some of the ward could mislead, where none of it has the server ask the database. */
        json_object_clear(state->entries);
        give_up_file(state, file->status == PW_STATE_FILE_DAMAGED ? DAMAGED : UNREAD);
    }
    return state->out_of_reach || import_old_format(state, error);
}

/* Committing */

/* A folder that was out of reach at the start may hold a state, which nobody has read. */
static void claim_late(pw_local_state *state)
{
    pw_state_file *file = &state->file;
    const char *folder = file->folder_path.text;
    pw_state_file_claim(file);
    if (!is_ok(state)) {
        return;
    }
    bool has_state = pw_file_exists(file->path.text) || pw_locker_file_exists(folder);
    if (!pw_locker_file_set_aside(folder, UNREAD, &file->error)) {
        file->status = PW_STATE_FILE_FAILING;
        return;
    }
    state->out_of_reach = false;
    if (has_state) {
        pw_error_set(&file->error, "%s could not be read at the start", file->path.text);
        pthread_mutex_lock(&state->lock);
        give_up_file(state, UNREAD);
        pthread_mutex_unlock(&state->lock);
    }
}

static void prepare_file(pw_local_state *state)
{
    pw_state_file *file = &state->file;
    file->status = PW_STATE_FILE_OK;
    if (state->out_of_reach) {
        claim_late(state);
    }
    if (state->aside_as != NULL && pw_state_file_set_aside(file, state->aside_as)) {
        pw_log(PW_LOG_ERROR, "%s is set aside as %s.%s", file->path.text, file->path.text,
               state->aside_as);
    }
    if (is_ok(state)) {
        state->aside_as = NULL;
    }
    pw_state_file_open(file);
}

static void save_changes(pw_state_file *file, json_t *changes)
{
    const char *key;
    const json_t *entry;
    json_object_foreach (changes, key, entry) {
        const char *json = json_string_value(entry);
        if (json == NULL) {
            pw_state_file_run(file, "sqlite/entry_remove.sql", PW_STATE_PARAMETERS({.text = key}));
        } else {
            pw_state_file_run(file, "sqlite/entry_put.sql",
                              PW_STATE_PARAMETERS({.text = key},
                                                  {.integer = pw_state_file_crc(json)},
                                                  {.text = json}));
        }
    }
}

/* Reads ahead for the queues, and commits all that has changed as one transaction. */
static void take_turn(pw_local_state *state)
{
    pw_state_file *file = &state->file;
    pw_durable_turn turns[PW_LOCAL_QUEUE_COUNT];
    pthread_mutex_lock(&state->lock);
    json_t *changes = state->changes;
    state->changes = json_object();
    for (size_t i = 0; i < PW_LOCAL_QUEUE_COUNT; i++) {
        pw_durable_queue_begin_turn(&state->queues[i], &turns[i]);
    }
    pthread_mutex_unlock(&state->lock);

    /* Reading comes first, since a full disk can still be read. */
    for (size_t i = 0; i < PW_LOCAL_QUEUE_COUNT; i++) {
        pw_durable_queue_read(&state->queues[i], &turns[i], file);
    }
    pw_state_file_begin(file);
    save_changes(file, changes);
    for (size_t i = 0; i < PW_LOCAL_QUEUE_COUNT; i++) {
        pw_durable_queue_save(&state->queues[i], &turns[i], file);
    }
    pw_state_file_commit(file);

    pthread_mutex_lock(&state->lock);
    for (size_t i = 0; i < PW_LOCAL_QUEUE_COUNT; i++) {
        pw_durable_queue_end_turn(&state->queues[i], &turns[i], is_ok(state));
    }
    if (!is_ok(state)) {
        json_object_update_missing(state->changes, changes);
    }
    if (file->status == PW_STATE_FILE_DAMAGED) {
        give_up_file(state, DAMAGED);
    }
    json_decref(changes);
    pthread_mutex_unlock(&state->lock);
}

static void commit(pw_local_state *state)
{
    pw_state_file *file = &state->file;
    state->busy_since_ms = pw_monotonic_ms();
    prepare_file(state);
    take_turn(state);
    if (is_ok(state) && state->old_format_imported) {
        if (pw_locker_file_set_aside(file->folder_path.text, "imported", &file->error)) {
            state->old_format_imported = false;
        } else {
            file->status = PW_STATE_FILE_FAILING;
        }
    }
    state->busy_since_ms = 0;

    if (!is_ok(state) && !state->failing) {
        pw_log(PW_LOG_ERROR,
               "[server] state: %s; until that is mended, a restart needs the database",
               file->error.message);
    } else if (is_ok(state) && state->failing) {
        pw_log(PW_LOG_INFO, "keeping the server's state again");
    }
    state->failing = !is_ok(state);
}

static bool has_work(const pw_local_state *state)
{
    bool found = json_object_size(state->changes) > 0;
    for (size_t i = 0; i < PW_LOCAL_QUEUE_COUNT; i++) {
        found |= pw_durable_queue_needs_disk(&state->queues[i]);
    }
    return found;
}

/* False if the state is closing. */
static bool await_work(pw_local_state *state)
{
    int64_t retry_at_ms = pw_monotonic_ms() + RETRY_AFTER_MS;
    pthread_mutex_lock(&state->lock);
    while (!state->closing && state->failing && pw_monotonic_ms() < retry_at_ms) {
        pw_timed_wait(&state->wake, &state->lock, retry_at_ms - pw_monotonic_ms());
    }
    while (!state->closing && !state->failing && !has_work(state)) {
        pthread_cond_wait(&state->wake, &state->lock);
    }
    bool goes_on = !state->closing;
    pthread_mutex_unlock(&state->lock);
    return goes_on;
}

void *pw_local_state_keep(void *argument)
{
    pw_local_state *state = argument;
    do {
        commit(state);
    } while (await_work(state));
    commit(state);
    return NULL;
}
