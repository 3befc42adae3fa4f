/* Managing users and their passwords. A change is in force on this server before it is answered. */
#include "server/web/accounts/sql.h"
#include "server/web/api/identity.h"
#include "server/web/api/passwords.h"
#include "server/web/api/routes.h"
#include "server/web/api/staffing.h"

void pw_handle_list_users(pw_call *call)
{
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/list_users.sql");
    pw_call_query(call, &query, pw_call_reply_json_cell);
}

static bool read_wards(const json_t *wards, pw_user *user, pw_error *error)
{
    /* An empty list would look like no wards, and mean all of them. */
    if (!json_is_null(wards) && json_array_size(wards) == 0) {
        return PW_FAIL(error, "choose at least one ward, or null for all");
    }
    for (size_t i = 0; i < json_array_size(wards); i++) {
        const char *ward = json_string_value(json_array_get(wards, i));
        if (!pw_user_add_ward(user, ward ? ward : "", error)) {
            return false;
        }
    }
    return true;
}

/* Reads the role and the wards from the body. Ends the call if it returns false. */
static bool read_user(pw_call *call, const char *name, pw_user *user)
{
    const char *role = NULL;
    json_t *wards = NULL;
    if (!pw_call_unpack(call, "{s:s, s:o}", "role", &role, "wards", &wards)) {
        return false;
    }
    pw_error error;
    if (!pw_user_init(user, name, role, &error) || !read_wards(wards, user, &error)) {
        pw_call_refuse(call, 400, "%s.", error.message);
        return false;
    }
    return true;
}

static pw_query query_about(const char *file, const pw_user *user, const pw_ward_list *wards)
{
    pw_query query = pw_query_named(&pw_accounts_sql, file);
    pw_query_add_text(&query, user->name);
    pw_query_add_text(&query, pw_user_role_names[user->role]);
    pw_query_add_text(&query, wards->text);
    return query;
}

static void refresh_if_found(pw_call *call, const pw_result *result, void (*then)(pw_call *call))
{
    if (result->rows_changed == 0) {
        pw_call_refuse(call, 404, "There is no user %s.", pw_call_path(call, "user"));
    } else {
        pw_call_refresh_accounts(call, then);
    }
}

static void on_user_changed(pw_call *call, const pw_result *result)
{
    refresh_if_found(call, result, pw_call_reply_done);
}

static void on_user_added(pw_call *call, const pw_result *result)
{
    if (result->rows_changed == 0) {
        pw_call_refuse(call, 409, "There is a user of that name already.");
    } else {
        pw_call_refresh_accounts(call, pw_call_reply_done);
    }
}

static void store_new_user(pw_call *call, const pw_password_hash *hash)
{
    const char *name = NULL;
    pw_user user;
    if (pw_call_unpack(call, "{s:s}", "name", &name) && read_user(call, name, &user)) {
        pw_ward_list wards = pw_user_list_wards(&user);
        pw_query query = query_about("sql/add_user.sql", &user, &wards);
        pw_query_add_text(&query, hash->text);
        pw_call_query(call, &query, on_user_added);
    }
}

void pw_handle_add_user(pw_call *call)
{
    pw_passwords_hash(call, store_new_user);
}

static void on_user_edited(pw_call *call, const pw_result *result)
{
    if (result->row_count == 0) {
        pw_call_refuse(call, 404, "There is no user %s.", pw_call_path(call, "user"));
    } else if (!pw_result_flag(result, 0, 0)) {
        pw_call_refuse(call, 409, "Someone else has just changed this user. Look again and retry.");
    } else {
        pw_call_refresh_accounts(call, pw_call_reply_done);
    }
}

void pw_handle_edit_user(pw_call *call)
{
    pw_user user;
    json_int_t version = 0;
    if (read_user(call, pw_call_path(call, "user"), &user) &&
        pw_call_unpack(call, "{s:I}", "version", &version)) {
        pw_ward_list wards = pw_user_list_wards(&user);
        pw_query query = query_about("sql/edit_user.sql", &user, &wards);
        pw_query_add_integer(&query, version);
        pw_call_query(call, &query, on_user_edited);
    }
}

/* A new user of the same name must not inherit the beds. */
static void release_beds(pw_call *call)
{
    pw_release_if_signed_out(call->api, pw_call_path(call, "user"));
    pw_call_reply_done(call);
}

static void on_user_removed(pw_call *call, const pw_result *result)
{
    refresh_if_found(call, result, release_beds);
}

void pw_handle_remove_user(pw_call *call)
{
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/remove_user.sql");
    pw_query_add_text(&query, pw_call_path(call, "user"));
    pw_call_query(call, &query, on_user_removed);
}

static void reset_user(pw_call *call, const char *name, const char *hash, pw_rows_callback *then)
{
    pw_query query = pw_query_named(&pw_accounts_sql, "sql/reset_user.sql");
    pw_query_add_text(&query, name);
    pw_query_add_text(&query, hash);
    pw_call_query(call, &query, then);
}

void pw_handle_end_sessions(pw_call *call)
{
    reset_user(call, pw_call_path(call, "user"), NULL, on_user_changed);
}

static void store_password(pw_call *call, const pw_password_hash *hash)
{
    reset_user(call, pw_call_path(call, "user"), hash->text, on_user_changed);
}

void pw_handle_set_password(pw_call *call)
{
    pw_passwords_hash(call, store_password);
}

/* One's own password */

/* The change has ended all of the user's sessions, and this screen must not go dark for it. */
static void sign_in_again(pw_call *call)
{
    const pw_account *account = pw_accounts_find(call->api->accounts, call->user.name);
    if (account) {
        pw_identity_sign_in(call, account);
    }
    pw_call_reply_done(call);
}

static void on_own_password_stored(pw_call *call, const pw_result *result)
{
    (void)result;
    pw_call_refresh_accounts(call, sign_in_again);
}

static void store_own_password(pw_call *call, const pw_password_hash *hash)
{
    reset_user(call, call->user.name, hash->text, on_own_password_stored);
}

static void on_old_password_checked(pw_call *call, const pw_account *account)
{
    if (account) {
        pw_passwords_hash(call, store_own_password);
    } else {
        pw_call_refuse(call, 403, "The old password is wrong.");
    }
}

void pw_handle_change_password(pw_call *call)
{
    const char *old_password = NULL;
    if (pw_call_unpack(call, "{s:s}", "old_password", &old_password)) {
        pw_passwords_check(call, call->user.name, old_password, on_old_password_checked);
    }
}
