/* Managing beds and gateways. The database keeps the rules, and each server's ward follows it. */
#include <stdlib.h>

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

/* A part that is left out is empty. Ends the call if it returns false. */
static bool check_location(pw_call *call, json_t *location)
{
    static const struct {
        const char *name;
        bool required;
    } PARTS[] = {{"unit", true}, {"bed", true}, {"room", false}, {"facility", false}};
    for (size_t i = 0; i < PW_COUNT_OF(PARTS); i++) {
        if (json_object_get(location, PARTS[i].name) == NULL) {
            json_object_set_new(location, PARTS[i].name, json_string(""));
        }
        const char *text = json_string_value(json_object_get(location, PARTS[i].name));
        if ((text == NULL || *text != '\0' || PARTS[i].required) &&
            !pw_call_check_line(call, PARTS[i].name, text ? text : "", PW_LOCATION_PART_SIZE)) {
            return false;
        }
    }
    if (json_object_size(location) != PW_COUNT_OF(PARTS)) {
        pw_call_refuse(call, 400, "A location has only a unit, a room, a bed and a facility.");
        return false;
    }
    return true;
}

void pw_handle_locate_bed(pw_call *call)
{
    json_t *location = NULL;
    if (!pw_call_unpack(call, "{s:o}", "location", &location) ||
        (!json_is_null(location) && !check_location(call, location))) {
        return;
    }
    char *text = json_dumps(location, JSON_COMPACT);
    pw_query query = pw_query_named(&pw_api_sql, "sql/registry_locate_bed.sql");
    pw_query_add_text(&query, pw_call_path(call, "id"));
    pw_query_add_text(&query, text);
    pw_call_query(call, &query, on_changed);
    free(text);
}

void pw_handle_revoke_gateway(pw_call *call)
{
    pw_query query = pw_query_named(&pw_api_sql, "sql/registry_revoke.sql");
    pw_query_add_text(&query, pw_call_path(call, "id"));
    pw_call_query(call, &query, on_changed);
}
