#include "server/web/api/api.h"

#include <stdio.h>
#include <stdlib.h>

#include "server/web/api/certificates.h"
#include "server/web/api/download.h"
#include "server/web/api/live.h"
#include "server/web/api/origins.h"
#include "server/web/api/pages.h"
#include "server/web/api/router.h"
#include "server/web/api/staffing.h"
#include "support/memory.h"
#include "support/text.h"

/* The content policy names the other servers, and so is in origins.c. */
static const char SECURITY_HEADERS[] = "Cross-Origin-Opener-Policy: same-origin\r\n"
                                       "Cross-Origin-Resource-Policy: same-origin\r\n"
                                       "Referrer-Policy: same-origin\r\n"
                                       "X-Content-Type-Options: nosniff\r\n";

static bool listen_on_ports(pw_api *api, const pw_api_settings *settings, pw_error *error)
{
    const pw_tls_files files = {.certificate = settings->certificate_path,
                                .key = settings->key_path};
    api->tls = pw_tls_config_for_server(files, error);
    if (!api->tls || !pw_http_server_listen(api->http, settings->listen, api->tls, error)) {
        return false;
    }
    if (settings->plain_port == 0) {
        return true;
    }
    char address[32];
    snprintf(address, sizeof address, "127.0.0.1:%d", settings->plain_port);
    return pw_http_server_listen(api->http, address, NULL, error);
}

pw_api *pw_api_start(uv_loop_t *loop, const pw_api_settings *settings, pw_ward *ward,
                     pw_store *store, pw_error *error)
{
    pw_api *api = pw_allocate(sizeof *api);
    pw_http_settings http = {
        .handle = pw_router_handle,
        .context = api,
        .headers = SECURITY_HEADERS,
        .limits = pw_http_default_limits,
    };
    api->http = pw_http_server_create(loop, &http);
    if (!listen_on_ports(api, settings, error)) {
        pw_http_server_close(api->http);
        pw_api_destroy(api);
        return NULL;
    }
    api->loop = loop;
    api->ward = ward;
    api->store = store;
    api->hl7 = settings->hl7;
    pw_text_copy(api->cookie_domain, sizeof api->cookie_domain, settings->cookie_domain);
    api->throttle.salt = pw_secret_make();
    api->sign_in_code_path = pw_path_format("%s", settings->sign_in_code_path);
    api->pages_digest = pw_pages_digest();
    pw_hasher_init(&api->hasher, loop);
    api->accounts = pw_accounts_start(loop, store);
    api->live = pw_live_start(loop, api);
    api->certificates = pw_certificates_start(loop, api, settings);
    api->origins = pw_origins_start(loop, api);
    api->paging = pw_paging_start(loop, settings->paging, ward, store, api->accounts);
    api->staffing = pw_staffing_start(loop, api);
    pw_pacer_start(&api->pacer, loop, pw_router_dispatch);
    return api;
}

void pw_api_stop(pw_api *api)
{
    api->stopped = true;
    pw_download_cancel_all(api);
    pw_http_server_close(api->http);
    pw_pacer_stop(&api->pacer);
    pw_certificates_stop(api->certificates);
    pw_origins_stop(api->origins);
    pw_staffing_stop(api->staffing);
    pw_paging_stop(api->paging);
    pw_live_stop(api->live);
    pw_accounts_stop(api->accounts);
}

void pw_api_destroy(pw_api *api)
{
    if (api) {
        pw_certificates_destroy(api->certificates);
        pw_origins_destroy(api->origins);
        pw_staffing_destroy(api->staffing);
        pw_paging_destroy(api->paging);
        pw_live_destroy(api->live);
        pw_accounts_destroy(api->accounts);
        pw_tls_config_release(api->tls);
        free(api);
    }
}
