#include "server/web/api/audit.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "server/record/store/row_id.h"
#include "server/web/api/routes.h"
#include "support/clock.h"

enum {
    REPEAT_MS = 10 * 60 * 1000,
    DEFAULT_ENTRIES = 100,
    MAX_ENTRIES = 1000,
};

/* Two calls that share a slot evict each other, which makes more entries and never fewer. */
static bool is_repeat(pw_audit *audit, const pw_call *call, int status)
{
    bool refused = status >= 400;
    if (!refused && strcmp(call->route->method, "GET") != 0) {
        return false;
    }
    /* Refusals count by route, or made-up paths could fill the store's journal. */
    char key[512];
    snprintf(key, sizeof key, "%s/%s %d %" PRId64 " %s %s", call->user.name,
             call->exchange->peer.text, status, refused ? 0 : call->admission_id,
             call->route->method, refused ? call->route->path : call->request->path.data);
    uint64_t fingerprint = pw_fingerprint_of(key);
    size_t slot = fingerprint % PW_COUNT_OF(audit->recent);
    int64_t now_ms = pw_monotonic_ms();
    if (audit->recent[slot].fingerprint == fingerprint && now_ms < audit->recent[slot].until_ms) {
        return true;
    }
    audit->recent[slot].fingerprint = fingerprint;
    audit->recent[slot].until_ms = now_ms + REPEAT_MS;
    return false;
}

void pw_audit_enter(pw_audit *audit, const pw_call *call, int status)
{
    if (!call->route || !call->signed_in || call->api->stopped || is_repeat(audit, call, status)) {
        return;
    }
    pw_query query = pw_query_named(&pw_api_sql, "sql/audit_add.sql");
    pw_query_add_id(&query, pw_row_id_next());
    pw_query_add_time(&query, pw_wall_ms());
    pw_query_add_text(&query, call->user.name);
    pw_query_add_text(&query, call->exchange->peer.text);
    pw_query_add_text(&query, call->route->method);
    pw_query_add_text(&query, call->request->path.data);
    pw_query_add_integer(&query, status);
    pw_query_add_id(&query, call->admission_id);
    pw_store_write(call->api->store, &query);
}

void pw_handle_audit(pw_call *call)
{
    int64_t admission_id = 0;
    int64_t before = INT64_MAX;
    int64_t limit = DEFAULT_ENTRIES;
    if (!pw_call_integer(call, "admission", 1, INT64_MAX, &admission_id) ||
        !pw_call_integer(call, "before", 1, INT64_MAX, &before) ||
        !pw_call_integer(call, "limit", 1, MAX_ENTRIES, &limit)) {
        return;
    }
    const char *user = pw_http_parameter(call->request, "user");
    pw_query query = pw_query_named(&pw_api_sql, "sql/audit_list.sql");
    pw_query_add_text(&query, user && *user ? user : NULL);
    pw_query_add_id(&query, admission_id);
    pw_query_add_integer(&query, before);
    pw_query_add_integer(&query, limit);
    pw_call_query(call, &query, pw_call_reply_json_cell);
}
