/* Push subscriptions and webhooks. A nurse sees to her own, and an administrator to anyone's. */
#include <string.h>

#include "server/record/store/row_id.h"
#include "server/web/api/routes.h"
#include "support/text.h"

static bool is_admin(const pw_call *call)
{
    return call->user.role == PW_USER_ADMIN;
}

static const char *text_or_null(const char *text)
{
    return *text ? text : NULL;
}

void pw_handle_list_pagers(pw_call *call)
{
    const pw_paging *paging = call->api->paging;
    json_t *list = json_array();
    for (size_t i = 0; i < pw_paging_count(paging); i++) {
        const pw_pager *pager = pw_paging_at(paging, i);
        if (is_admin(call) || strcmp(pager->user, call->user.name) == 0) {
            json_array_append_new(
                list,
                json_pack("{s:I, s:s?, s:s?, s:s, s:s, s:s?}", "id", (json_int_t)pager->id, "user",
                          text_or_null(pager->user), "ward", text_or_null(pager->ward_id), "kind",
                          pw_pager_is_phone(pager) ? "push" : "webhook", "url", pager->url,
                          "failure", text_or_null(pager->failure)));
        }
    }
    pw_call_reply(call, 200,
                  json_pack("{s:s?, s:o}", "public_key", text_or_null(pw_paging_public_key(paging)),
                            "pagers", list));
}

static void on_listed(pw_call *call, const pw_result *result)
{
    pw_paging_take_list(call->api->paging, result);
    pw_handle_list_pagers(call);
}

static void on_changed(pw_call *call, const pw_result *result)
{
    if (result->rows_changed == 0) {
        pw_call_refuse(call, 404, "You have no such pager.");
        return;
    }
    pw_query query = pw_paging_list_query(call->api->paging);
    pw_call_query(call, &query, on_listed);
}

void pw_handle_add_pager(pw_call *call)
{
    const char *url = NULL;
    const char *user = NULL;
    const char *ward = NULL;
    const char *p256dh = "";
    const char *auth = "";
    if (!pw_call_unpack(call, "{s:s, s?s, s?s, s?{s:s, s:s}}", "url", &url, "user", &user, "ward",
                        &ward, "keys", "p256dh", &p256dh, "auth", &auth) ||
        !pw_call_check_line(call, "url", url, PW_PAGER_URL_SIZE)) {
        return;
    }
    pw_pager pager = {0};
    pw_error error;
    pw_text_copy(pager.url, sizeof pager.url, url);
    pw_text_copy(pager.keys.p256dh, sizeof pager.keys.p256dh, p256dh);
    pw_text_copy(pager.keys.auth, sizeof pager.keys.auth, auth);
    if ((user || ward) && !is_admin(call)) {
        pw_call_refuse(call, 403, "Only an administrator may add a pager for a ward or a user.");
    } else if (user && ward) {
        pw_call_refuse(call, 400, "A pager is a user's or a ward's, and not both.");
    } else if (!pw_paging_check(call->api->paging, &pager, &error)) {
        pw_call_refuse(call, 400, "%s.", error.message);
    } else {
        pw_query query = pw_query_named(&pw_paging_sql, "sql/add.sql");
        pw_query_add_integer(&query, pw_row_id_next());
        pw_query_add_text(&query, user || ward ? user : call->user.name);
        pw_query_add_text(&query, ward);
        pw_query_add_text(&query, pager.url);
        pw_query_add_text(&query, pager.keys.p256dh);
        pw_query_add_text(&query, pager.keys.auth);
        pw_call_query(call, &query, on_changed);
    }
}

void pw_handle_remove_pager(pw_call *call)
{
    int64_t id = 0;
    pw_text_to_integer(pw_call_path(call, "pager"), 1, INT64_MAX, &id);
    pw_query query = pw_query_named(&pw_paging_sql, "sql/remove.sql");
    pw_query_add_integer(&query, id);
    pw_query_add_text(&query, is_admin(call) ? NULL : call->user.name);
    pw_call_query(call, &query, on_changed);
}

void pw_handle_test_pagers(pw_call *call)
{
    size_t sent = pw_paging_test(call->api->paging, call->user.name);
    pw_call_reply(call, 200, json_pack("{s:I}", "sent", (json_int_t)sent));
}
