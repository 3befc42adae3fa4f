/*
 * What a server keeps on its own disk, in one SQLite file: all that must outlast a stop while
 * PostgreSQL or the HL7 receiver is away. It is JSON values by key, and a few durable queues.
 *
 * The values are all in memory too. One thread commits whatever has changed since its last commit,
 * so no caller waits for the disk, and a kill leaves the state as it was at one moment. While the
 * disk fails, the state goes on in memory and the thread tries again each second. A damaged file is
 * set aside for a new one. Those who put values must bound them. Safe on any thread.
 */
#ifndef PW_SERVER_RECORD_STORE_LOCAL_STATE_H
#define PW_SERVER_RECORD_STORE_LOCAL_STATE_H

#include <stdbool.h>

#include <jansson.h>

#include "server/record/store/durable_queue.h"
#include "support/error.h"

typedef struct pw_local_state pw_local_state;

typedef enum {
    PW_QUEUE_JOURNAL,
    PW_QUEUE_HL7_ALARMS,
    PW_QUEUE_HL7_VITALS,
    PW_LOCAL_QUEUE_COUNT
} pw_local_queue;

/* Makes the folder if it must. Fails if another process has it, or its file is of another kind. */
pw_local_state *pw_local_state_open(const char *folder, pw_error *error);

/* Waits for the last changes to be written. Accepts NULL. */
void pw_local_state_close(pw_local_state *state);

/* Takes over `value`. NULL removes the key. */
void pw_local_state_put(pw_local_state *state, const char *key, json_t *value);

/* The same for JSON that is text already, which it copies. */
void pw_local_state_put_text(pw_local_state *state, const char *key, const char *json);

/* Removes the ward's keys: "standing", "roster", and all that begin "chart ", "alarms " or "ward ".
 */
void pw_local_state_empty(pw_local_state *state);

/* A new reference, or NULL if there is no such key. */
json_t *pw_local_state_get(pw_local_state *state, const char *key);

/* A new object, of all the keys that begin with `prefix`. */
json_t *pw_local_state_get_all(pw_local_state *state, const char *prefix);

/* The queue lasts as long as the state. */
pw_durable_queue *pw_local_state_queue(pw_local_state *state, pw_local_queue which);

/* Whether the disk refuses the changes, or has sat on them for many seconds. */
bool pw_local_state_is_failing(pw_local_state *state);

#endif
