#include "server/web/accounts/offline.h"

#include "server/record/store/database.h"
#include "server/web/accounts/password.h"
#include "server/web/accounts/sql.h"

/* Counts the rows that the statement changed or returned. */
static bool run_alone(const char *connection, const pw_query *query, size_t *rows, pw_error *error)
{
    pw_database *database = pw_database_open(connection, error);
    pw_result result;
    bool done = database && pw_database_run(database, query, &result, error);
    if (done) {
        *rows = result.row_count > 0 ? result.row_count : result.rows_changed;
        pw_result_free(&result);
    }
    pw_database_close(database);
    return done;
}

bool pw_accounts_put_user(const char *connection, const pw_user *user, const char *password,
                          pw_error *error)
{
    pw_password_hash hash;
    if (!pw_password_hash_make(password, &hash, error)) {
        return false;
    }
    pw_ward_list wards = pw_user_list_wards(user);
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/put_user.sql");
    pw_query_add_text(&query, user->name);
    pw_query_add_text(&query, pw_user_role_names[user->role]);
    pw_query_add_text(&query, wards.text);
    pw_query_add_text(&query, hash.text);
    size_t rows = 0;
    return run_alone(connection, &query, &rows, error);
}

bool pw_accounts_make_token(const char *connection, const char *user_name, const char *label,
                            pw_secret *token, pw_error *error)
{
    *token = pw_secret_make();
    pw_digest digest = pw_digest_of(token->text);
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/add_token.sql");
    pw_query_add_text(&query, digest.text);
    pw_query_add_text(&query, user_name);
    pw_query_add_text(&query, label);
    size_t rows = 0;
    if (!run_alone(connection, &query, &rows, error)) {
        return false;
    }
    if (rows == 0) {
        return PW_FAIL(error, "there is no user %s; add one with `pulseward user add`", user_name);
    }
    return true;
}

bool pw_accounts_test_token(const char *connection, const char *token, bool *valid, pw_error *error)
{
    pw_digest digest = pw_digest_of(token);
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/find_token.sql");
    pw_query_add_text(&query, digest.text);
    size_t rows = 0;
    bool done = run_alone(connection, &query, &rows, error);
    *valid = rows > 0;
    return done;
}
