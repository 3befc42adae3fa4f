#include "server/ward/service/restart.h"

#include <stdlib.h>

#include "server/record/store/database.h"
#include "server/record/store/row_id.h"
#include "server/ward/json_fields.h"
#include "support/clock.h"

static const char ALIVE_KEY[] = "standing";
static const char ROSTER_KEY[] = "roster";

enum {
    /* Only a server changes who is in a bed, but a ward that has been dark for a day is another. */
    TRUSTED_ALONE_MS = 24 * 60 * 60 * 1000,
    /* Another server may have gone on without this one, and moved patients. */
    TRUSTED_AMONG_OTHERS_MS = 15 * 60 * 1000,
};

void pw_restart_note_alive(pw_store *store, json_t *servers)
{
    json_int_t database = pw_database_fingerprint(pw_store_connection(store));
    pw_local_state_put(pw_store_local_state(store), ALIVE_KEY,
                       json_pack("{s:I, s:I, s:I, s:O?}", "database", database, "latest_id",
                                 (json_int_t)pw_row_id_next(), "alive_ms", (json_int_t)pw_wall_ms(),
                                 "servers", servers));
}

void pw_restart_resume_ids(pw_store *store)
{
    json_t *alive = pw_local_state_get(pw_store_local_state(store), ALIVE_KEY);
    pw_row_id_resume_after(pw_json_integer(alive, "latest_id"));
    json_decref(alive);
}

void pw_restart_keep_roster(pw_store *store, const char *roster_json)
{
    pw_local_state_put_text(pw_store_local_state(store), ROSTER_KEY, roster_json);
}

bool pw_can_restart_alone(pw_local_state *state, const char *connection, int64_t wall_ms)
{
    json_t *alive = pw_local_state_get(state, ALIVE_KEY);
    json_t *roster = pw_local_state_get(state, ROSTER_KEY);
    bool alone = json_array_size(json_object_get(alive, "servers")) <= 1;
    bool can = roster != NULL &&
               pw_json_integer(alive, "database") == pw_database_fingerprint(connection) &&
               llabs(wall_ms - pw_json_integer(alive, "alive_ms")) <=
                   (alone ? TRUSTED_ALONE_MS : TRUSTED_AMONG_OTHERS_MS);
    json_decref(alive);
    json_decref(roster);
    return can;
}

json_t *pw_restart_recall_roster(pw_store *store)
{
    return pw_local_state_get(pw_store_local_state(store), ROSTER_KEY);
}

json_t *pw_restart_recall_servers(pw_store *store)
{
    json_t *alive = pw_local_state_get(pw_store_local_state(store), ALIVE_KEY);
    json_t *servers = json_incref(json_object_get(alive, "servers"));
    json_decref(alive);
    return servers;
}
