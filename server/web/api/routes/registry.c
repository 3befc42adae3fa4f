/* Managing beds and gateways. The database keeps the rules, and each server's ward follows it. */
#include "server/web/api/routes.h"

enum {
    LABEL_SIZE = 64
};

void pw_handle_registry(pw_call *call)
{
    pw_query query = pw_query_named(&pw_api_sql, "sql/registry_list.sql");
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

static void on_changed(pw_call *call, const pw_result *result)
{
    if (result->row_count == 0 && result->rows_changed == 0) {
        pw_call_refuse(call, 404, "The registry has no %s.", pw_call_path(call, "id"));
    } else {
        pw_call_reply_done(call);
    }
}

void pw_handle_add_bed(pw_call *call)
{
    const char *id = NULL;
    const char *ward = NULL;
    const char *label = NULL;
    if (!pw_call_unpack(call, "{s:s, s:s, s:s}", "id", &id, "ward", &ward, "label", &label) ||
        !pw_call_check_line(call, "label", label, LABEL_SIZE)) {
        return;
    }
    if (!pw_id_is_valid(id) || !pw_id_is_valid(ward)) {
        pw_call_refuse(call, 400, "The id of a bed or a ward is " PW_ID_RULE ".");
        return;
    }
    pw_query query = pw_query_named(&pw_api_sql, "sql/registry_add_bed.sql");
    pw_query_add_text(&query, id);
    pw_query_add_text(&query, ward);
    pw_query_add_text(&query, label);
    pw_call_query(call, &query, on_changed);
}

void pw_handle_edit_bed(pw_call *call)
{
    json_int_t version = 0;
    const char *label = NULL;
    json_t *gateway = NULL;
    int retired = 0;
    if (!pw_call_unpack(call, "{s:I, s:s, s:o, s:b}", "version", &version, "label", &label,
                        "gateway", &gateway, "retired", &retired) ||
        !pw_call_check_line(call, "label", label, LABEL_SIZE)) {
        return;
    }
    if (!json_is_string(gateway) && !json_is_null(gateway)) {
        pw_call_refuse(call, 400, "The gateway must be an id, or null for none.");
        return;
    }
    pw_query query = pw_query_named(&pw_api_sql, "sql/registry_edit_bed.sql");
    pw_query_add_text(&query, pw_call_path(call, "id"));
    pw_query_add_integer(&query, version);
    pw_query_add_text(&query, label);
    pw_query_add_text(&query, json_string_value(gateway));
    pw_query_add_flag(&query, retired);
    pw_call_query(call, &query, on_changed);
}

void pw_handle_edit_gateway(pw_call *call)
{
    int portable = 0;
    if (!pw_call_unpack(call, "{s:b}", "portable", &portable)) {
        return;
    }
    pw_query query = pw_query_named(&pw_api_sql, "sql/registry_edit_gateway.sql");
    pw_query_add_text(&query, pw_call_path(call, "id"));
    pw_query_add_flag(&query, portable);
    pw_call_query(call, &query, on_changed);
}

void pw_handle_revoke_gateway(pw_call *call)
{
    pw_query query = pw_query_named(&pw_api_sql, "sql/registry_revoke.sql");
    pw_query_add_text(&query, pw_call_path(call, "id"));
    pw_call_query(call, &query, on_changed);
}
