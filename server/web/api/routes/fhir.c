/* FHIR R4, read only. server/hospital/fhir knows the resources; this knows the addresses and the
 * pages. */
#include <ctype.h>
#include <string.h>

#include "server/hospital/fhir/resources.h"
#include "server/web/api/routes.h"
#include "support/clock.h"
#include "support/memory.h"

/* The caller frees it. */
static pw_buffer base_of(const pw_call *call)
{
    pw_buffer base = {0};
    pw_buffer_printf(&base, "%s://%s/fhir", call->exchange->secure ? "https" : "http",
                     pw_http_header(call->request, "Host"));
    return base;
}

void pw_handle_fhir_metadata(pw_call *call)
{
    pw_buffer base = base_of(call);
    pw_call_reply(call, 200, pw_fhir_capabilities(base.data, pw_wall_ms()));
    pw_buffer_free(&base);
}

/* A parameter's name is one of ours, so only its value needs escapes. */
static void append_parameter(pw_buffer *url, const char *name, const char *value)
{
    pw_buffer_printf(url, "%c%s=", strchr(url->data, '?') ? '&' : '?', name);
    for (const unsigned char *at = (const unsigned char *)value; *at; at++) {
        pw_buffer_printf(url, isalnum(*at) || strchr("-._:,", *at) ? "%c" : "%%%02X", *at);
    }
}

static json_t *make_link(const pw_call *call, const char *relation, const char *after)
{
    const pw_fhir_search *search = call->state;
    pw_buffer url = base_of(call);
    pw_buffer_printf(&url, "/%s", pw_fhir_type_names[search->type]);
    for (pw_http_field field = {0}; pw_http_next_parameter(call->request, &field);) {
        if (strcmp(field.name, PW_FHIR_AFTER) != 0) {
            append_parameter(&url, field.name, field.value);
        }
    }
    if (after) {
        append_parameter(&url, PW_FHIR_AFTER, after);
    }
    json_t *link = json_pack("{s:s, s:s}", "relation", relation, "url", url.data);
    pw_buffer_free(&url);
    return link;
}

static void send_bundle(pw_call *call, const pw_result *rows)
{
    const pw_fhir_search *search = call->state;
    bool has_more = rows->row_count > (size_t)search->count;
    pw_buffer base = base_of(call);
    json_t *entries = json_array();
    const char *last_id = NULL;
    for (size_t row = 0; row < rows->row_count - has_more; row++) {
        json_t *resource = pw_fhir_resource(search->type, rows, row);
        last_id = json_string_value(json_object_get(resource, "id"));
        json_t *url =
            json_sprintf("%s/%s/%s", base.data, pw_fhir_type_names[search->type], last_id);
        json_array_append_new(entries, json_pack("{s:o, s:o, s:{s:s}}", "fullUrl", url, "resource",
                                                 resource, "search", "mode", "match"));
    }
    pw_buffer_free(&base);

    json_t *links = json_pack("[o]", make_link(call, "self", search->after));
    if (has_more) {
        json_array_append_new(links, make_link(call, "next", last_id));
    }
    json_t *bundle =
        json_pack("{s:s, s:s, s:o}", "resourceType", "Bundle", "type", "searchset", "link", links);
    if (!has_more && !search->after) { /* otherwise it would take counting them all */
        json_object_set_new(bundle, "total", json_integer((json_int_t)rows->row_count));
    }
    if (rows->row_count > 0) { /* FHIR has no empty arrays */
        json_object_set(bundle, "entry", entries);
    }
    json_decref(entries);
    pw_call_reply(call, 200, bundle);
}

static void send_count(pw_call *call, const pw_result *rows)
{
    if (rows->row_count > PW_FHIR_MOST_COUNTED) {
        pw_call_refuse(call, 400, "More than %d match. Narrow the search.", PW_FHIR_MOST_COUNTED);
        return;
    }
    pw_call_reply(call, 200,
                  json_pack("{s:s, s:s, s:I, s:[o]}", "resourceType", "Bundle", "type", "searchset",
                            "total", (json_int_t)rows->row_count, "link",
                            make_link(call, "self", NULL)));
}

static void send_resource(pw_call *call, const pw_result *rows)
{
    const pw_fhir_search *search = call->state;
    if (rows->row_count == 0) {
        pw_call_refuse(call, 404, "There is no such %s in your wards.",
                       pw_fhir_type_names[search->type]);
    } else {
        pw_call_reply(call, 200, pw_fhir_resource(search->type, rows, 0));
    }
}

static bool read_search(const pw_call *call, const char *id, pw_fhir_search *search,
                        pw_error *error)
{
    for (pw_http_field field = {0}; pw_http_next_parameter(call->request, &field);) {
        if (!pw_fhir_search_add(search, field.name, field.value, error)) {
            return false;
        }
    }
    return !id || pw_fhir_search_add(search, "_id", id, error);
}

/* Reads the resource that the path names, or else searches. */
static void answer(pw_call *call, pw_fhir_type type)
{
    const char *id = call->parameters.count > 0 ? call->parameters.items[0].value : NULL;
    pw_fhir_search *search = pw_allocate(sizeof *search);
    *search = pw_fhir_search_begin(type);
    call->state = search;
    pw_ward_list wards = pw_user_list_wards(&call->user);
    pw_query query;
    pw_error error;
    if (!read_search(call, id, search, &error) ||
        !pw_fhir_search_query(search, wards.text, &query, &error)) {
        pw_call_refuse(call, 400, "%s.", error.message);
        return;
    }
    call->admission_id = search->admission_id;
    pw_call_query(call, &query, id ? send_resource : search->only_count ? send_count : send_bundle);
}

void pw_handle_fhir_patients(pw_call *call)
{
    answer(call, PW_FHIR_PATIENT);
}

void pw_handle_fhir_devices(pw_call *call)
{
    answer(call, PW_FHIR_DEVICE);
}

void pw_handle_fhir_observations(pw_call *call)
{
    answer(call, PW_FHIR_OBSERVATION);
}
