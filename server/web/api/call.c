#include "server/web/api/call.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/hospital/fhir/resources.h"
#include "server/web/api/routes.h"
#include "server/web/api/views.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"
#include "support/utf8.h"

pw_call *pw_call_create(pw_api *api, pw_http_exchange *exchange)
{
    pw_call *call = pw_allocate(sizeof *call);
    call->api = api;
    call->exchange = exchange;
    call->request = &exchange->request;
    return call;
}

const char *pw_call_path(const pw_call *call, const char *name)
{
    for (size_t i = 0; i < call->parameters.count; i++) {
        if (strcmp(call->parameters.items[i].name, name) == 0) {
            return call->parameters.items[i].value;
        }
    }
    return NULL;
}

bool pw_call_wants_ward(const pw_call *call, const char *ward_id)
{
    const char *chosen = pw_http_parameter(call->request, "ward");
    return pw_user_sees_ward(&call->user, ward_id) &&
           (!chosen || !*chosen || strcmp(chosen, ward_id) == 0);
}

/* Answers */

static pw_http_exchange *finish(pw_call *call, int status)
{
    pw_audit_enter(&call->api->audit, call, status);
    pw_http_exchange *exchange = call->exchange;
    if (call->route) {
        pw_http_add_header(exchange, "Cache-Control", "no-store");
    }
    json_decref(call->body);
    free(call->state);
    free(call);
    return exchange;
}

pw_http_exchange *pw_call_release(pw_call *call)
{
    return finish(call, 200);
}

void pw_call_reply_bytes(pw_call *call, int status, const char *type, const void *body, size_t size)
{
    /* The body may be in the state, which must therefore outlast the call. */
    void *state = call->state;
    call->state = NULL;
    pw_http_respond(finish(call, status), status, type, body, size);
    free(state);
}

void pw_call_reply_empty(pw_call *call)
{
    pw_call_reply_bytes(call, 204, NULL, NULL, 0);
}

bool pw_call_speaks_fhir(const pw_call *call)
{
    return strncmp(call->request->path.data, "/fhir", strlen("/fhir")) == 0;
}

void pw_call_reply(pw_call *call, int status, json_t *body)
{
    const char *pretty =
        pw_call_speaks_fhir(call) ? pw_http_parameter(call->request, "_pretty") : NULL;
    pw_buffer text = {0};
    if (!(pretty && strcmp(pretty, "true") == 0 ? pw_view_write_indented : pw_view_write)(&text,
                                                                                          body)) {
        status = 500;
        pw_buffer_clear(&text);
        pw_buffer_append_text(&text, "{\"error\":\"The server could not write its answer.\"}");
    }
    const char *type = pw_call_speaks_fhir(call) ? PW_FHIR_MEDIA_TYPE : "application/json";
    pw_call_reply_bytes(call, status, type, text.data, text.size);
    pw_buffer_free(&text);
}

void pw_call_reply_done(pw_call *call)
{
    pw_call_reply(call, 200, json_object());
}

void pw_call_reply_json_cell(pw_call *call, const pw_result *result)
{
    const char *json = pw_result_text(result, 0, 0);
    pw_call_reply_bytes(call, 200, "application/json", json, strlen(json));
}

void pw_call_refuse(pw_call *call, int status, const char *format, ...)
{
    char message[640];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    /* It may quote the caller, or have been cut in the middle of a character. */
    if (!pw_utf8_is_printable(message)) {
        for (char *at = message; *at; at++) {
            *at = isprint((unsigned char)*at) ? *at : '?';
        }
    }
    message[0] = (char)toupper((unsigned char)message[0]);
    pw_call_reply(call, status,
                  pw_call_speaks_fhir(call) ? pw_fhir_outcome(status, message)
                                            : json_pack("{s:s}", "error", message));
}

/* Reading what was sent */

bool pw_call_integer(pw_call *call, const char *name, int64_t min, int64_t max, int64_t *value)
{
    const char *text = pw_http_parameter(call->request, name);
    if (text && *text && !pw_text_to_integer(text, min, max, value)) {
        pw_call_refuse(call, 400,
                       "The parameter %s must be a whole number from %" PRId64 " to %" PRId64 ".",
                       name, min, max);
        return false;
    }
    return true;
}

bool pw_call_unpack(pw_call *call, const char *format, ...)
{
    json_error_t problem;
    va_list arguments;
    va_start(arguments, format);
    int code = json_vunpack_ex(call->body, &problem, 0, format, arguments);
    va_end(arguments);
    if (code != 0) {
        pw_call_refuse(call, 400, "The body does not have the fields of this route: %s.",
                       problem.text);
    }
    return code == 0;
}

bool pw_call_check_line(pw_call *call, const char *field, const char *text, size_t size)
{
    if (!*text || strlen(text) >= size || !pw_utf8_is_printable(text)) {
        pw_call_refuse(call, 400, "The %s must be one line of 1 to %zu bytes.", field, size - 1);
        return false;
    }
    return true;
}

/* Going on later */

static bool refuse_if_stopped(pw_call *call)
{
    bool stopped = call->api->stopped;
    if (stopped) {
        pw_call_refuse(call, 503, "The server is stopping.");
    }
    return stopped;
}

static void on_result(void *context, const pw_result *result)
{
    pw_call *call = context;
    if (refuse_if_stopped(call)) {
        return;
    }
    switch (result->status) {
    case PW_RESULT_OK:
        call->on_rows(call, result);
        return;
    case PW_RESULT_UNAVAILABLE:
        pw_call_refuse(call, 503, "The database is not answering. Monitoring goes on; try later.");
        return;
    case PW_RESULT_CONFLICT:
        pw_call_refuse(call, 409, "%s", result->error.message);
        return;
    case PW_RESULT_BAD_VALUE:
        pw_call_refuse(call, 400, "%s", result->error.message);
        return;
    case PW_RESULT_FAILED:
        break;
    }
    pw_log(PW_LOG_ERROR, "%s %s: %s", call->route->method, call->route->path,
           result->error.message);
    pw_call_refuse(call, 500, "The server failed. Its log says why.");
}

void pw_call_query(pw_call *call, const pw_query *query, pw_rows_callback *on_rows)
{
    if (refuse_if_stopped(call)) {
        return;
    }
    call->on_rows = on_rows;
    pw_error error;
    if (!pw_store_query(call->api->store, query, on_result, call, &error)) {
        pw_call_refuse(call, 503, "%s", error.message);
    }
}

static void on_refreshed(pw_accounts_waiter *waiter)
{
    pw_call *call = PW_CONTAINER_OF(waiter, pw_call, waiter);
    if (!refuse_if_stopped(call)) {
        call->on_refreshed(call);
    }
}

void pw_call_refresh_accounts(pw_call *call, void (*then)(pw_call *call))
{
    call->on_refreshed = then;
    call->waiter.done = on_refreshed;
    pw_accounts_refresh(call->api->accounts, &call->waiter);
}
