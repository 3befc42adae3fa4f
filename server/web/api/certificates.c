#include "server/web/api/certificates.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "server/admin/pki/pki.h"
#include "server/web/api/routes.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

enum {
    LOOK_MS = 5000,
    WARNING_DAYS = 30,
    ALARM_DAYS = 7, /* by now the administrator has missed the warnings, so the ward is told */
    MAX_FILES = 4,
    MAX_GATEWAYS = 100,
};

typedef struct {
    const char *kind;
    char name[PW_ID_SIZE];
    int64_t expires_ms;
} expiry;

struct pw_certificates {
    pw_api *api;
    uv_timer_t timer;
    pw_path https_certificate;
    pw_path https_key;
    pw_path link_certificate;
    pw_path authority;
    int64_t serving_expires_ms; /* of the certificate that HTTPS is using */
    bool complained;            /* that the file which has replaced it is of no use */
    bool asking;
    int64_t warning_due_ms;
    size_t count;
    expiry expiries[MAX_FILES + MAX_GATEWAYS]; /* soonest first */
};

/* 0 if the file is absent or unreadable. */
static int64_t expiry_in(const char *path)
{
    pw_validity validity;
    pw_error error;
    return pw_pki_read_validity(path, &validity, &error) ? validity.expires_ms : 0;
}

/* A certificate whose key has yet to be put in place is tried again at each look. */
static void take_up_renewal(pw_certificates *self)
{
    int64_t expires_ms = expiry_in(self->https_certificate.text);
    if (expires_ms == self->serving_expires_ms) {
        return;
    }
    pw_error error;
    const pw_tls_files files = {.certificate = self->https_certificate.text,
                                .key = self->https_key.text};
    pw_tls_config *tls = pw_tls_config_for_server(files, &error);
    if (tls) {
        pw_http_server_replace_tls(self->api->http, tls);
        pw_tls_config_release(self->api->tls);
        self->api->tls = tls;
        self->serving_expires_ms = expires_ms;
        pw_log(PW_LOG_INFO, "HTTPS has taken up the new %s", self->https_certificate.text);
    } else if (!self->complained) {
        pw_log(PW_LOG_WARNING, "HTTPS keeps its old certificate: %s", error.message);
    }
    self->complained = !tls;
}

static void note(pw_certificates *self, const char *kind, const char *name, int64_t expires_ms)
{
    if (expires_ms == 0) {
        return;
    }
    size_t place = self->count++;
    for (; place > 0 && self->expiries[place - 1].expires_ms > expires_ms; place--) {
        self->expiries[place] = self->expiries[place - 1];
    }
    self->expiries[place] = (expiry){.kind = kind, .expires_ms = expires_ms};
    pw_text_copy(self->expiries[place].name, PW_ID_SIZE, name);
}

static int64_t days_left(const expiry *certificate)
{
    return (certificate->expires_ms - pw_wall_ms()) / PW_DAY_MS;
}

static void warn_daily(pw_certificates *self)
{
    if (pw_monotonic_ms() < self->warning_due_ms) {
        return;
    }
    for (size_t i = 0; i < self->count && days_left(&self->expiries[i]) < WARNING_DAYS; i++) {
        const expiry *soon = &self->expiries[i];
        pw_log(PW_LOG_WARNING,
               "the %s certificate \"%s\" has %" PRId64 " days left; run `pulseward renew`",
               soon->kind, soon->name, days_left(soon));
        self->warning_due_ms = pw_monotonic_ms() + PW_DAY_MS;
    }
}

static void on_gateways(void *context, const pw_result *gateways)
{
    pw_certificates *self = context;
    self->asking = false;
    if (gateways->status != PW_RESULT_OK || self->api->stopped) {
        return;
    }
    /* The broker's is seen only on the machine that holds the installation's folder. */
    pw_path broker =
        pw_path_format("%s/broker/broker.crt", pw_path_parent(self->authority.text).text);
    self->count = 0;
    note(self, "server", "https", self->serving_expires_ms);
    if (strcmp(self->link_certificate.text, self->https_certificate.text) != 0) {
        note(self, "server", "link", expiry_in(self->link_certificate.text));
    }
    note(self, "broker", "broker", expiry_in(broker.text));
    note(self, "authority", "ca", expiry_in(self->authority.text));
    for (size_t row = 0; row < gateways->row_count; row++) {
        note(self, "gateway", pw_result_text(gateways, row, 0),
             pw_result_integer(gateways, row, 1));
    }
    warn_daily(self);
    pw_ward_set_condition(self->api->ward, PW_ALARM_CERTIFICATE_EXPIRING,
                          self->count > 0 && days_left(&self->expiries[0]) < ALARM_DAYS);
}

static void look(uv_timer_t *timer)
{
    pw_certificates *self = PW_CONTAINER_OF(timer, pw_certificates, timer);
    take_up_renewal(self);
    if (!self->asking) {
        pw_query query = pw_query_named(&pw_api_sql, "sql/gateway_expiries.sql");
        pw_query_add_integer(&query, MAX_GATEWAYS);
        pw_error busy;
        self->asking = pw_store_query(self->api->store, &query, on_gateways, self, &busy);
    }
}

pw_certificates *pw_certificates_start(uv_loop_t *loop, pw_api *api,
                                       const pw_api_settings *settings)
{
    pw_certificates *self = pw_allocate(sizeof *self);
    self->api = api;
    self->https_certificate = pw_path_format("%s", settings->certificate_path);
    self->https_key = pw_path_format("%s", settings->key_path);
    self->link_certificate = pw_path_format("%s", settings->broker->certificate);
    self->authority = pw_path_format("%s", settings->broker->ca);
    self->serving_expires_ms = expiry_in(settings->certificate_path);
    uv_timer_init(loop, &self->timer);
    uv_timer_start(&self->timer, look, 0, LOOK_MS);
    return self;
}

void pw_certificates_stop(pw_certificates *certificates)
{
    uv_close((uv_handle_t *)&certificates->timer, NULL);
}

void pw_certificates_destroy(pw_certificates *certificates)
{
    free(certificates);
}

int64_t pw_certificates_first_expiry_ms(const pw_certificates *certificates)
{
    return certificates->expiries[0].expires_ms;
}

void pw_handle_certificates(pw_call *call)
{
    const pw_certificates *self = call->api->certificates;
    json_t *list = json_array();
    for (const expiry *each = self->expiries; each < self->expiries + self->count; each++) {
        json_array_append_new(list,
                              json_pack("{s:s, s:s, s:I, s:b}", "name", each->name, "kind",
                                        each->kind, "expires_ms", (json_int_t)each->expires_ms,
                                        "expiring", days_left(each) < WARNING_DAYS));
    }
    pw_call_reply(call, 200, json_pack("{s:o}", "certificates", list));
}
