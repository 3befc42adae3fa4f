#include "server/web/api/router.h"

#include <string.h>

#include "server/web/api/identity.h"
#include "server/web/api/origins.h"
#include "server/web/api/pages.h"
#include "server/web/api/routes.h"
#include "support/text.h"

enum {
    MAX_NESTING = 16
};

/* Each check ends the call if it returns false. */

static bool check_role(pw_call *call)
{
    pw_access access = call->route->access;
    if (access == PW_ACCESS_ANYONE) {
        return true;
    }
    if (call->signed_in && (int)call->user.role >= (int)access) {
        return true;
    }
    if (call->signed_in) {
        pw_call_refuse(call, 403, "This needs the role %s or above.", pw_user_role_names[access]);
    } else if (pw_identity_is_claimed(call) && !pw_accounts_installation(call->api->accounts)) {
        pw_call_refuse(call, 503, "The server has not yet read its users from the database.");
    } else {
        pw_http_add_header(call->exchange, "WWW-Authenticate", "Bearer");
        pw_call_refuse(call, 401, "Sign in, or send a valid token.");
    }
    return false;
}

static bool find_bed(pw_call *call)
{
    const char *id = pw_call_path(call, "bed");
    if (!id) {
        return true;
    }
    call->bed = pw_ward_find_bed(call->api->ward, id);
    if (!call->bed || !pw_user_sees_ward(&call->user, call->bed->ward_id)) {
        pw_call_refuse(call, 404, "There is no bed %s in your wards.", id);
        return false;
    }
    return true;
}

static bool find_alarm(pw_call *call)
{
    const char *text = pw_call_path(call, "alarm");
    if (!text) {
        return true;
    }
    int64_t id = 0;
    if (!pw_text_to_integer(text, 1, INT64_MAX, &id) ||
        !pw_ward_find_alarm(call->api->ward, id, &call->alarm) ||
        !pw_user_sees_ward(&call->user, call->alarm.bed->ward_id)) {
        pw_call_refuse(call, 404, "There is no such alarm in your wards. It may be over.");
        return false;
    }
    call->bed = call->alarm.bed;
    return true;
}

/* Jansson recurses, and would go 2048 levels down. */
static bool is_shallow(const pw_buffer *json)
{
    int depth = 0;
    bool in_string = false;
    for (size_t i = 0; i < json->size && depth <= MAX_NESTING; i++) {
        char byte = json->data[i];
        if (in_string && byte == '\\') {
            i++;
        } else if (byte == '"') {
            in_string = !in_string;
        } else if (!in_string) {
            depth += (byte == '{' || byte == '[') - (byte == '}' || byte == ']');
        }
    }
    return depth <= MAX_NESTING;
}

static bool parse_body(pw_call *call)
{
    if (pw_call_speaks_fhir(call) && !pw_http_read_form(&call->exchange->request)) {
        pw_call_refuse(call, 400, "The body must be a form, in percent-encoded UTF-8.");
        return false;
    }
    const pw_buffer *text = &call->request->body;
    if (!is_shallow(text)) {
        pw_call_refuse(call, 400, "The body nests more than %d deep.", MAX_NESTING);
        return false;
    }
    json_error_t problem = {0};
    call->body = text->size == 0
                     ? json_object()
                     : json_loadb(text->data, text->size, JSON_REJECT_DUPLICATES, &problem);
    if (!json_is_object(call->body)) {
        pw_call_refuse(call, 400, "The body must be a JSON object: %s.",
                       call->body ? "it is an array" : problem.text);
        return false;
    }
    return true;
}

static void find_admission(pw_call *call)
{
    const char *text = pw_call_path(call, "admission");
    if (text) {
        pw_text_to_integer(text, 1, INT64_MAX, &call->admission_id);
    } else if (call->bed) {
        call->admission_id = call->bed->admission_id;
    }
}

void pw_router_dispatch(pw_call *call)
{
    if (!call->route) {
        pw_pages_serve(call);
    } else if (check_role(call) && find_bed(call) && find_alarm(call) && parse_body(call)) {
        find_admission(call);
        call->route->handle(call);
    }
}

static void identify_again(pw_call *call)
{
    pw_identity_find(call);
    pw_pacer_admit(&call->api->pacer, call);
}

/* A path that no route has is left to the pages. */
static bool find_route(pw_call *call)
{
    const char *method = call->request->method;
    if (strcmp(method, "HEAD") == 0) {
        method = "GET";
    }
    pw_buffer allowed = {0};
    for (size_t i = 0; i < pw_route_count && !call->route; i++) {
        if (!pw_route_matches(&pw_routes[i], call->request->path.data, &call->parameters)) {
            continue;
        }
        if (strcmp(pw_routes[i].method, method) == 0) {
            call->route = &pw_routes[i];
        } else {
            pw_buffer_printf(&allowed, "%s%s", allowed.data ? ", " : "", pw_routes[i].method);
        }
    }
    bool found = call->route || !allowed.data;
    if (!found) {
        pw_http_add_header(call->exchange, "Allow", "%s", allowed.data);
        pw_call_refuse(call, 405, "This address takes only %s.", allowed.data);
    }
    pw_buffer_free(&allowed);
    return found;
}

/* Load balancers still check health by HTTP/1.0. */
static bool check_version(pw_call *call)
{
    if (call->request->is_http_1_0 && strcmp(call->request->path.data, "/healthz") != 0) {
        pw_call_refuse(call, 505, "This server speaks HTTP/1.1.");
        return false;
    }
    return true;
}

void pw_router_handle(void *api, pw_http_exchange *exchange)
{
    pw_call *call = pw_call_create(api, exchange);
    if (!check_version(call) || !pw_origins_check(call->api->origins, call) ||
        !pw_identity_check_type(call) || !find_route(call)) {
        return;
    }
    pw_identity_find(call);
    bool needs_user = call->route ? call->route->access != PW_ACCESS_ANYONE
                                  : pw_pages_is_page(call->request->path.data);
    if (needs_user && !call->signed_in && pw_identity_is_claimed(call)) {
        /* A command or another server may have made the credential a moment ago. */
        pw_call_refresh_accounts(call, identify_again);
    } else {
        pw_pacer_admit(&call->api->pacer, call);
    }
}
