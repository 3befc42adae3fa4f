#include "server/ward/service/lease.h"

#include <string.h>

#include "server/ward/roster.h"
#include "server/ward/service/restart.h"
#include "server/ward/service/rows.h"
#include "support/log.h"
#include "support/text.h"

enum {
    RENEW_MS = 1000,
    /* Three renewals may be missed, and a standby still has the beds well within 10 s. */
    TERM_MS = 4000,
    NOTE_ALIVE_MS = 10000,
};

static pw_query query_for_server(const pw_lease *lease, const char *name)
{
    pw_query query = pw_query_named(&pw_ward_sql, name);
    pw_query_add_text(&query, lease->url);
    return query;
}

static pw_query renewal(const pw_lease *lease)
{
    pw_query query = query_for_server(lease, "sql/renew_leases.sql");
    pw_query_add_text(&query, lease->home_wards);
    pw_query_add_integer(&query, TERM_MS);
    return query;
}

/* True if the roster must be read again. */
static bool take_renewal(pw_lease *lease, const pw_result *result)
{
    lease->renewed_ms = pw_monotonic_ms();
    pw_text_copy(lease->latest_digest, sizeof lease->latest_digest, pw_result_text(result, 0, 0));
    json_t *before = lease->servers;
    lease->servers = json_loads(pw_result_text(result, 0, 1), 0, NULL);
    if (!json_equal(before, lease->servers)) {
        pw_restart_note_alive(lease->store, lease->servers);
        pw_ward_announce_servers(lease->ward);
    }
    json_decref(before);
    return lease->in_doubt || strcmp(lease->latest_digest, lease->roster_digest) != 0;
}

/* A new reference, or NULL. */
static json_t *take_roster(pw_lease *lease, const pw_result *result)
{
    json_error_t problem;
    json_t *roster = json_loads(pw_result_text(result, 0, 0), 0, &problem);
    if (roster == NULL) {
        pw_log(PW_LOG_ERROR, "cannot read the roster, so the last one stands: %s", problem.text);
        return NULL;
    }
    lease->in_doubt = false;
    memcpy(lease->roster_digest, lease->latest_digest, sizeof lease->roster_digest);
    pw_restart_keep_roster(lease->store, pw_result_text(result, 0, 0));
    return roster;
}

bool pw_lease_start(pw_lease *lease, pw_database *database, bool *behind, pw_error *error)
{
    pw_query query = renewal(lease);
    pw_result result;
    if (!pw_database_run(database, &query, &result, error)) {
        return false;
    }
    take_renewal(lease, &result);
    pw_result_free(&result);

    query = query_for_server(lease, "sql/roster.sql");
    if (!pw_database_run(database, &query, &result, error)) {
        return false;
    }
    json_t *roster = take_roster(lease, &result);
    pw_result_free(&result);
    bool lost = pw_store_loss_count(lease->store) > 0;
    *behind =
        pw_roster_start(lease->ward, roster, lost ? PW_START_AFTER_LOSS : PW_START_WITH_DATABASE);
    json_decref(roster);
    return true;
}

void pw_lease_resume(pw_lease *lease)
{
    lease->renewed_ms = pw_monotonic_ms();
    lease->servers = pw_restart_recall_servers(lease->store);
    pw_ward_announce_servers(lease->ward);
    json_t *roster = pw_restart_recall_roster(lease->store);
    pw_roster_start(lease->ward, roster, PW_START_WITHOUT_DATABASE);
    json_decref(roster);
}

static void ask(pw_lease *lease, const pw_query *query, pw_store_callback done)
{
    pw_error busy;
    lease->asking = pw_store_query(lease->store, query, done, lease, &busy);
}

/* Takes over `roster`, which may be NULL. */
static void apply(pw_lease *lease, json_t *roster, pw_roster_age age)
{
    if (roster != NULL) {
        pw_roster_apply(lease->ward, roster, age);
        json_decref(roster);
    }
}

static void on_roster(void *context, const pw_result *result)
{
    pw_lease *lease = context;
    lease->asking = false;
    if (result->status == PW_RESULT_OK && !lease->released) {
        apply(lease, take_roster(lease, result), PW_ROSTER_CURRENT);
    }
}

static void on_renewed(void *context, const pw_result *result)
{
    pw_lease *lease = context;
    lease->asking = false;
    if (result->status == PW_RESULT_OK && !lease->released && take_renewal(lease, result)) {
        pw_query query = query_for_server(lease, "sql/roster.sql");
        ask(lease, &query, on_roster);
    }
}

void pw_lease_tick(pw_lease *lease, int64_t now_ms, bool has_broker)
{
    /*
     * A server with wards of its own is sized for those alone, and one that is cut off from the
     * broker too could only raise false alarms. Neither takes on more.
     */
    if (!lease->in_doubt && now_ms - lease->renewed_ms > TERM_MS && lease->home_wards[0] == '\0' &&
        has_broker) {
        lease->in_doubt = true;
        apply(lease, pw_restart_recall_roster(lease->store), PW_ROSTER_IN_DOUBT);
    }
    if (now_ms >= lease->note_due_ms) {
        lease->note_due_ms = now_ms + NOTE_ALIVE_MS;
        pw_restart_note_alive(lease->store, lease->servers);
    }
    if (!lease->asking && now_ms - lease->asked_ms >= RENEW_MS) {
        lease->asked_ms = now_ms;
        pw_query query = renewal(lease);
        ask(lease, &query, on_renewed);
    }
}

void pw_lease_release(pw_lease *lease)
{
    lease->released = true;
    if (lease->renewed_ms != 0) {
        pw_query query = query_for_server(lease, "sql/release_leases.sql");
        pw_store_write(lease->store, &query);
    }
}

void pw_lease_free(pw_lease *lease)
{
    json_decref(lease->servers);
}
