/*
 * What lets a server start while the database is away. The local state has the latest roster and
 * when the server was last alive, beside the beds and alarms that the ward itself keeps there.
 */
#ifndef PW_SERVER_WARD_SERVICE_RESTART_H
#define PW_SERVER_WARD_SERVICE_RESTART_H

#include "server/record/store/store.h"

/* Notes that the server is alive, and among which others. Call it every few seconds. */
void pw_restart_note_alive(pw_store *store, json_t *servers);

/* Keeps new ids above those of the last run, whatever the clock has done since. */
void pw_restart_resume_ids(pw_store *store);

void pw_restart_keep_roster(pw_store *store, const char *roster_json);

/* Whether this program left a ward in the local state, for this database, and recently enough. */
bool pw_can_restart_alone(pw_local_state *state, const char *connection, int64_t wall_ms);

/* Each of these is a new reference, or NULL. */
json_t *pw_restart_recall_roster(pw_store *store);
json_t *pw_restart_recall_servers(pw_store *store);

#endif
