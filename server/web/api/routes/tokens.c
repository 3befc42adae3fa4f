/* Bearer tokens, for programs. A token may do what its user may, until it is revoked. */
#include "server/web/accounts/sql.h"
#include "server/web/api/routes.h"
#include "support/memory.h"

enum {
    ID_LENGTH = 16, /* a token's id is the start of its digest, which gives nothing away */
    LABEL_SIZE = 101,
};

void pw_handle_list_tokens(pw_call *call)
{
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/list_tokens.sql");
    pw_query_add_integer(&query, ID_LENGTH);
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

static void show_token(pw_call *call)
{
    const pw_secret *token = call->state;
    pw_call_reply(call, 200,
                  json_pack("{s:s#, s:s}", "id", pw_digest_of(token->text).text, ID_LENGTH, "token",
                            token->text));
}

static void on_token_added(pw_call *call, const pw_result *result)
{
    if (result->rows_changed == 0) {
        pw_call_refuse(call, 400, "There is no such user.");
    } else {
        pw_call_refresh_accounts(call, show_token);
    }
}

void pw_handle_add_token(pw_call *call)
{
    const char *user = NULL;
    const char *label = NULL;
    if (!pw_call_unpack(call, "{s:s, s:s}", "user", &user, "label", &label) ||
        !pw_call_check_line(call, "label", label, LABEL_SIZE)) {
        return;
    }
    pw_secret *token = pw_allocate(sizeof *token);
    *token = pw_secret_make();
    call->state = token;
    pw_digest digest = pw_digest_of(token->text);
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/add_token.sql");
    pw_query_add_text(&query, digest.text);
    pw_query_add_text(&query, user);
    pw_query_add_text(&query, label);
    pw_call_query(call, &query, on_token_added);
}

static void on_token_revoked(pw_call *call, const pw_result *result)
{
    if (result->rows_changed == 0) {
        pw_call_refuse(call, 404, "There is no such token.");
    } else {
        pw_call_refresh_accounts(call, pw_call_reply_done);
    }
}

void pw_handle_revoke_token(pw_call *call)
{
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/revoke_token.sql");
    pw_query_add_text(&query, pw_call_path(call, "token"));
    pw_query_add_integer(&query, ID_LENGTH);
    pw_call_query(call, &query, on_token_revoked);
}
