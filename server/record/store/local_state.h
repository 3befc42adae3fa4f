/*
 * JSON values by key, kept on the server's own disk: all that must outlast a stop while PostgreSQL
 * is away. Keys stay in the order in which they were first put, and have no tab or newline.
 *
 * A thread of its own writes and syncs each change at once, so no caller waits for the disk. While
 * the disk fails, the locker goes on in memory and tries again each second. Those who put values
 * must bound them. Safe on any thread.
 */
#ifndef PW_SERVER_RECORD_STORE_LOCAL_STATE_H
#define PW_SERVER_RECORD_STORE_LOCAL_STATE_H

#include <stdbool.h>

#include <jansson.h>

#include "support/error.h"

typedef struct pw_local_state pw_local_state;

/* Makes the folder if it must. Fails if another process has it, or its file is of another kind. */
pw_local_state *pw_local_state_open(const char *folder, pw_error *error);

/* Waits for the last changes to be written. Accepts NULL. */
void pw_local_state_close(pw_local_state *locker);

/* Takes over `value`. NULL removes the key. */
void pw_local_state_put(pw_local_state *locker, const char *key, json_t *value);

/* The same for JSON that is text already, which it copies. */
void pw_local_state_put_text(pw_local_state *locker, const char *key, const char *json);

void pw_local_state_empty(pw_local_state *locker);

/* A new reference, or NULL if there is no such key. */
json_t *pw_local_state_get(pw_local_state *locker, const char *key);

/* A new object, of all the keys that begin with `prefix`. */
json_t *pw_local_state_get_all(pw_local_state *locker, const char *prefix);

/* Whether the disk refuses the changes, or has sat on them for many seconds. */
bool pw_local_state_is_failing(pw_local_state *locker);

#endif
