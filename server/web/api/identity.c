#include "server/web/api/identity.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define BEARER "Bearer "

/* The most that browsers allow. It is the server that ends a session. */
enum {
    COOKIE_LIFE_S = 400 * 24 * 60 * 60
};

typedef struct {
    char text[48];
} cookie_name;

/*
 * Browsers share a host's cookies among its ports. So the name tells installations apart, and a
 * demo's plain port from its secure one.
 */
static cookie_name name_cookie(const pw_call *call)
{
    const char *prefix = *call->api->cookie_domain ? "__Secure-" : "__Host-";
    const char *installation = pw_accounts_installation(call->api->accounts);
    cookie_name name;
    snprintf(name.text, sizeof name.text, "%spulseward-%s", call->exchange->secure ? prefix : "",
             installation ? installation : "");
    return name;
}

static void set_cookie(pw_call *call, const char *value, int life_s)
{
    const char *domain = call->exchange->secure ? call->api->cookie_domain : "";
    pw_http_add_header(
        call->exchange, "Set-Cookie", "%s=%s; Path=/; Max-Age=%d; HttpOnly; SameSite=Lax%s%s%s",
        name_cookie(call).text, value, life_s, call->exchange->secure ? "; Secure" : "",
        *domain ? "; Domain=" : "", domain);
}

static bool starts_with(const char *text, const char *prefix)
{
    return text && strncasecmp(text, prefix, strlen(prefix)) == 0;
}

bool pw_identity_check_type(pw_call *call)
{
    const pw_http_request *request = call->request;
    if (request->body.size > 0 && !starts_with(pw_http_header(request, "Authorization"), BEARER) &&
        !starts_with(pw_http_header(request, "Content-Type"), "application/json")) {
        pw_call_refuse(call, pw_identity_is_claimed(call) ? 415 : 401,
                       "Send a token, or a session cookie and Content-Type: application/json.");
        return false;
    }
    return true;
}

bool pw_identity_is_claimed(const pw_call *call)
{
    return pw_http_header(call->request, "Authorization") ||
           pw_http_header(call->request, "Cookie");
}

void pw_identity_find(pw_call *call)
{
    const char *authorization = pw_http_header(call->request, "Authorization");
    pw_secret cookie;
    if (starts_with(authorization, BEARER)) {
        call->credential = pw_digest_of(authorization + strlen(BEARER));
    } else if (pw_http_cookie(call->request, name_cookie(call).text, cookie.text,
                              sizeof cookie.text)) {
        call->credential = pw_digest_of(cookie.text);
    } else {
        return;
    }
    const pw_user *user = pw_accounts_identify(call->api->accounts, &call->credential);
    if (user) {
        call->signed_in = true;
        call->user = *user;
    }
}

bool pw_identity_sign_in(pw_call *call, const pw_account *account)
{
    pw_user user = account->user;
    pw_secret secret;
    if (!pw_accounts_begin_session(call->api->accounts, account, &secret)) {
        return false;
    }
    call->signed_in = true;
    call->user = user;
    call->credential = pw_digest_of(secret.text);
    set_cookie(call, secret.text, COOKIE_LIFE_S);
    return true;
}

void pw_identity_sign_out(pw_call *call)
{
    pw_accounts_revoke(call->api->accounts, &call->credential);
    set_cookie(call, "", 0);
}
