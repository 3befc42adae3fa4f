#include "server/web/api/origins.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/web/api/routes.h"
#include "support/memory.h"
#include "support/utf8.h"

/* The pages load nothing from elsewhere, run nothing inline, and are framed by nobody. */
#define POLICY                                                                                     \
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "               \
    "form-action 'self'; frame-ancestors 'none'; connect-src 'self'"

#define SECURE "https://"

enum {
    POLL_MS = 5000
};

struct pw_origins {
    pw_api *api;
    uv_timer_t timer;
    pw_ward_observer observer;
    bool asking;
    json_t *known; /* an object, whose keys are the origins of the other servers */
};

/* A browser leaves the default port out. */
static void learn(pw_origins *self, const char *url)
{
    if (!url || strncmp(url, SECURE, strlen(SECURE)) != 0 ||
        strcmp(url, pw_ward_url(self->api->ward)) == 0) {
        return;
    }
    const char *port = strrchr(url, ':');
    size_t length = strcmp(port, ":443") == 0 ? (size_t)(port - url) : strlen(url);
    json_object_setn_new(self->known, url, length, json_true());
}

static void learn_live_servers(void *context)
{
    pw_origins *self = context;
    const json_t *servers = pw_ward_servers(self->api->ward);
    for (size_t i = 0; i < json_array_size(servers); i++) {
        learn(self, json_string_value(json_object_get(json_array_get(servers, i), "url")));
    }
}

static void on_listed(void *context, const pw_result *rows)
{
    pw_origins *self = context;
    self->asking = false;
    if (rows->status != PW_RESULT_OK || self->api->stopped) {
        return;
    }
    json_object_clear(self->known);
    for (size_t row = 0; row < rows->row_count; row++) {
        learn(self, pw_result_text(rows, row, 0));
    }
    learn_live_servers(self);
}

static void on_poll(uv_timer_t *timer)
{
    pw_origins *self = PW_CONTAINER_OF(timer, pw_origins, timer);
    if (!self->asking) {
        pw_query query = pw_query_named(&pw_api_sql, "sql/origins.sql");
        pw_query_add_text(&query, pw_ward_url(self->api->ward));
        pw_error busy;
        self->asking = pw_store_query(self->api->store, &query, on_listed, self, &busy);
    }
}

pw_origins *pw_origins_start(uv_loop_t *loop, pw_api *api)
{
    pw_origins *self = pw_allocate(sizeof *self);
    self->api = api;
    self->known = json_object();
    self->observer = (pw_ward_observer){.context = self, .on_servers = learn_live_servers};
    pw_ward_add_observer(api->ward, &self->observer);
    uv_timer_init(loop, &self->timer);
    uv_timer_start(&self->timer, on_poll, 0, POLL_MS);
    return self;
}

void pw_origins_stop(pw_origins *origins)
{
    pw_ward_remove_observer(origins->api->ward, &origins->observer);
    uv_close((uv_handle_t *)&origins->timer, NULL);
}

void pw_origins_destroy(pw_origins *origins)
{
    if (origins) {
        json_decref(origins->known);
        free(origins);
    }
}

static void add_policy(const pw_origins *self, pw_http_exchange *exchange)
{
    pw_buffer policy = {0};
    pw_buffer_append_text(&policy, POLICY);
    for (void *at = json_object_iter(self->known); at;
         at = json_object_iter_next(self->known, at)) {
        const char *origin = json_object_iter_key(at);
        pw_buffer_printf(&policy, " %s wss://%s", origin, origin + strlen(SECURE));
    }
    pw_http_add_header(exchange, "Content-Security-Policy", "%s", policy.data);
    pw_buffer_free(&policy);
}

static bool names_loopback(const char *host)
{
    size_t length = strcspn(host, ":");
    return (length == strlen("localhost") && strncasecmp(host, "localhost", length) == 0) ||
           (length == strlen("127.0.0.1") && strncmp(host, "127.0.0.1", length) == 0);
}

static bool is_own(const pw_call *call, const char *origin, const char *host)
{
    const char *scheme = call->exchange->secure ? SECURE : "http://";
    return strncmp(origin, scheme, strlen(scheme)) == 0 &&
           strcasecmp(origin + strlen(scheme), host) == 0;
}

static bool admit_peer(pw_call *call, const char *origin)
{
    pw_http_exchange *exchange = call->exchange;
    pw_http_add_header(exchange, "Access-Control-Allow-Origin", "%s", origin);
    pw_http_add_header(exchange, "Access-Control-Allow-Credentials", "true");
    pw_http_add_header(exchange, "Vary", "Origin");
    if (strcmp(call->request->method, "OPTIONS") != 0) {
        return true;
    }
    pw_http_add_header(exchange, "Access-Control-Allow-Methods", "GET, POST, PUT, PATCH, DELETE");
    pw_http_add_header(exchange, "Access-Control-Allow-Headers", "Content-Type");
    pw_http_add_header(exchange, "Access-Control-Max-Age", "600");
    pw_call_reply_empty(call);
    return false;
}

bool pw_origins_check(const pw_origins *origins, pw_call *call)
{
    add_policy(origins, call->exchange);
    const char *host = pw_http_header(call->request, "Host");
    if (!pw_utf8_is_printable(host)) {
        pw_call_refuse(call, 400, "The Host header is not text.");
        return false;
    }
    /* With no certificate to vouch for it, any site could point its own name at this port. */
    if (!call->exchange->secure && !names_loopback(host)) {
        pw_call_refuse(call, 421, "This port answers only as localhost or 127.0.0.1.");
        return false;
    }
    /* Browsers send it with every WebSocket and with every request that may change something. */
    const char *origin = pw_http_header(call->request, "Origin");
    if (!origin || is_own(call, origin, host)) {
        return true;
    }
    if (json_object_get(origins->known, origin)) {
        return admit_peer(call, origin);
    }
    pw_call_refuse(call, 403, "Only this installation's own pages may call it from a browser.");
    return false;
}
