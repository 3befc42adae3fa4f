/* Signing in and out. */
#include <string.h>
#include <unistd.h>

#include "server/web/api/identity.h"
#include "server/web/api/passwords.h"
#include "server/web/api/routes.h"
#include "server/web/api/staffing.h"
#include "server/web/api/views.h"

#define WELCOMED_USER "admin"

void pw_handle_who_am_i(pw_call *call)
{
    pw_call_reply(call, 200, json_pack("{s:o}", "user", pw_view_user(&call->user)));
}

void pw_handle_sign_out(pw_call *call)
{
    pw_identity_sign_out(call);
    pw_release_if_signed_out(call->api, call->user.name);
    pw_call_reply_empty(call);
}

static void on_password_checked(pw_call *call, const pw_account *account)
{
    if (!account) {
        pw_call_refuse(call, 401, "The name or the password is wrong.");
    } else if (!pw_identity_sign_in(call, account)) {
        pw_call_refuse(call, 429, "This user has signed in too often today. Use a token.");
    } else {
        pw_handle_who_am_i(call);
    }
}

void pw_handle_sign_in(pw_call *call)
{
    const char *name = NULL;
    const char *password = NULL;
    if (pw_call_unpack(call, "{s:s, s:s}", "name", &name, "password", &password)) {
        pw_passwords_check(call, name, password, on_password_checked);
    }
}

/* Deleting the file is what uses the code up, so a restart cannot bring it back. */
static bool use_code(const pw_api *api, const char *offered)
{
    char code[128];
    pw_error error;
    if (!offered || !*offered ||
        !pw_file_read(api->sign_in_code_path.text, code, sizeof code, &error)) {
        return false;
    }
    code[strcspn(code, "\r\n")] = '\0';
    /* Comparing digests, the time taken tells nothing of the code. */
    return strcmp(pw_digest_of(code).text, pw_digest_of(offered).text) == 0 &&
           unlink(api->sign_in_code_path.text) == 0;
}

/* With a used code, the visitor comes to the station if signed in, and else to the sign-in page. */
static void welcome(pw_call *call)
{
    const pw_account *account = pw_accounts_find(call->api->accounts, WELCOMED_USER);
    if (account && strcmp(call->request->method, "GET") == 0 &&
        use_code(call->api, pw_http_parameter(call->request, "code"))) {
        pw_identity_sign_in(call, account);
    }
    pw_http_add_header(call->exchange, "Location", "/");
    pw_call_reply_bytes(call, 303, NULL, NULL, 0);
}

void pw_handle_welcome(pw_call *call)
{
    if (call->exchange->secure) {
        pw_call_refuse(call, 404, "Only the demo's plain port has this address.");
        return;
    }
    pw_call_refresh_accounts(call, welcome);
}
