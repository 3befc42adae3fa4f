#include "server/ward/lease.h"

#include <string.h>

#include "server/ward/memory.h"
#include "server/ward/roster.h"
#include "server/ward/state.h"
#include "support/clock.h"
#include "support/text.h"

enum {
    RENEW_MS = 1000,
    /* Three renewals may be missed, and a standby still has the beds well within 10 s. */
    TERM_MS = 4000,
    REMEMBER_MS = 10000,
};

static pw_query renewal(const pw_lease *lease)
{
    pw_query query = pw_query_named(&pw_ward_sql, "sql/renew_leases.sql");
    pw_query_add_text(&query, lease->url);
    pw_query_add_text(&query, lease->home_wards);
    pw_query_add_integer(&query, TERM_MS);
    return query;
}

static pw_query query_for_server(const pw_lease *lease, const char *name)
{
    pw_query query = pw_query_named(&pw_ward_sql, name);
    pw_query_add_text(&query, lease->url);
    return query;
}

/* True if the roster must be read again. */
static bool take_renewal(pw_ward *ward, const pw_result *result)
{
    pw_lease *lease = &ward->lease;
    lease->renewed_ms = pw_monotonic_ms();
    pw_text_copy(lease->latest_digest, sizeof lease->latest_digest, pw_result_text(result, 0, 0));
    json_t *before = lease->servers;
    lease->servers = json_loads(pw_result_text(result, 0, 1), 0, NULL);
    if (!json_equal(before, lease->servers)) {
        pw_remember_standing(ward);
        pw_ward_tell_servers(ward);
    }
    json_decref(before);
    return lease->in_doubt || strcmp(lease->latest_digest, lease->roster_digest) != 0;
}

static void take_roster(pw_ward *ward, const pw_result *result)
{
    pw_lease *lease = &ward->lease;
    lease->in_doubt = false;
    memcpy(lease->roster_digest, lease->latest_digest, sizeof lease->roster_digest);
    pw_buffer_clear(&lease->roster);
    pw_buffer_append_text(&lease->roster, pw_result_text(result, 0, 0));
    pw_remember_roster(ward, lease->roster.data);
    pw_roster_apply(ward, lease->roster.data, false);
}

bool pw_lease_start(pw_ward *ward, pw_database *database, pw_error *error)
{
    pw_query query = renewal(&ward->lease);
    pw_result result;
    if (!pw_database_run(database, &query, &result, error)) {
        return false;
    }
    take_renewal(ward, &result);
    pw_result_free(&result);

    query = query_for_server(&ward->lease, "sql/roster.sql");
    if (!pw_database_run(database, &query, &result, error)) {
        return false;
    }
    take_roster(ward, &result);
    pw_result_free(&result);
    return true;
}

void pw_lease_resume(pw_ward *ward)
{
    pw_lease *lease = &ward->lease;
    lease->renewed_ms = pw_monotonic_ms();
    lease->servers = pw_recall_ward(pw_store_local_state(ward->store), &lease->roster);
    pw_ward_tell_servers(ward);
    pw_roster_apply(ward, lease->roster.data, false);
}

static void ask(pw_ward *ward, const pw_query *query, pw_store_callback done)
{
    pw_error busy;
    ward->lease.asking = pw_store_query(ward->store, query, done, ward, &busy);
}

static void on_roster(void *context, const pw_result *result)
{
    pw_ward *ward = context;
    ward->lease.asking = false;
    if (result->status == PW_RESULT_OK && !ward->stopped) {
        take_roster(ward, result);
    }
}

static void on_renewed(void *context, const pw_result *result)
{
    pw_ward *ward = context;
    ward->lease.asking = false;
    if (result->status == PW_RESULT_OK && !ward->stopped && take_renewal(ward, result)) {
        pw_query query = query_for_server(&ward->lease, "sql/roster.sql");
        ask(ward, &query, on_roster);
    }
}

/*
 * A server with wards of its own is sized for those alone, and one that is cut off from the broker
 * too could only raise false alarms. Neither takes on more.
 */
static bool falls_into_doubt(pw_ward *ward, int64_t now_ms)
{
    const pw_lease *lease = &ward->lease;
    return !lease->in_doubt && now_ms - lease->renewed_ms > TERM_MS &&
           lease->home_wards[0] == '\0' && pw_ingest_connected(ward->ingest);
}

void pw_lease_tick(pw_ward *ward, int64_t now_ms)
{
    pw_lease *lease = &ward->lease;
    if (falls_into_doubt(ward, now_ms)) {
        lease->in_doubt = true;
        pw_roster_apply(ward, lease->roster.data, true);
    }
    if (now_ms >= lease->remember_due_ms) {
        lease->remember_due_ms = now_ms + REMEMBER_MS;
        pw_remember_standing(ward);
    }
    if (!lease->asking && now_ms - lease->asked_ms >= RENEW_MS) {
        lease->asked_ms = now_ms;
        pw_query query = renewal(lease);
        ask(ward, &query, on_renewed);
    }
}

void pw_lease_release(pw_ward *ward)
{
    if (ward->lease.renewed_ms != 0) {
        pw_query query = query_for_server(&ward->lease, "sql/release_leases.sql");
        pw_store_write(ward->store, &query);
    }
}

void pw_lease_free(pw_lease *lease)
{
    pw_buffer_free(&lease->roster);
    json_decref(lease->servers);
}
