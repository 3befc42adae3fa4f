#include "server/web/accounts/directory_json.h"

#include "support/text.h"

static json_t *account_to_json(const pw_account *account)
{
    const pw_user *user = &account->user;
    return json_pack("[s, s, s, s, I]", user->name, pw_user_role_names[user->role],
                     pw_user_list_wards(user).text, account->password_hash.text,
                     (json_int_t)account->epoch);
}

static void read_account(pw_directory *directory, json_t *json)
{
    const char *name;
    const char *role;
    const char *wards;
    const char *hash;
    json_int_t epoch;
    pw_account account = {0};
    pw_error unread;
    if (json_unpack(json, "[s, s, s, s, I]", &name, &role, &wards, &hash, &epoch) == 0 &&
        pw_user_init(&account.user, name, role, &unread) &&
        pw_user_add_wards(&account.user, wards, &unread) &&
        pw_text_copy(account.password_hash.text, sizeof account.password_hash.text, hash)) {
        account.epoch = epoch;
        pw_directory_add_account(directory, &account);
    }
}

static json_t *credential_to_json(const pw_credential *credential)
{
    return json_pack("[s, s, I, I, b, b]", credential->digest.text, credential->user_name,
                     (json_int_t)credential->epoch, (json_int_t)credential->expires_ms,
                     credential->revoked, credential->unsaved);
}

static void read_credential(pw_directory *directory, json_t *json)
{
    const char *digest;
    const char *name;
    json_int_t epoch;
    json_int_t expires_ms;
    int revoked;
    int unsaved;
    if (json_unpack(json, "[s, s, I, I, b, b]", &digest, &name, &epoch, &expires_ms, &revoked,
                    &unsaved) != 0) {
        return;
    }
    pw_credential credential = {
        .epoch = epoch, .expires_ms = expires_ms, .revoked = revoked, .unsaved = unsaved};
    if (pw_text_copy(credential.digest.text, sizeof credential.digest.text, digest) &&
        pw_text_copy(credential.user_name, sizeof credential.user_name, name)) {
        pw_directory_add_credential(directory, &credential);
    }
}

json_t *pw_directory_to_json(const pw_directory *directory)
{
    json_t *accounts = json_array();
    const pw_account *account = (const void *)directory->accounts.data;
    for (size_t i = 0; i < directory->accounts.size / sizeof *account; i++) {
        json_array_append_new(accounts, account_to_json(&account[i]));
    }
    json_t *credentials = json_array();
    const pw_credential *credential = (const void *)directory->credentials.data;
    for (size_t i = 0; i < directory->credentials.size / sizeof *credential; i++) {
        json_array_append_new(credentials, credential_to_json(&credential[i]));
    }
    return json_pack("{s:o, s:o}", "accounts", accounts, "credentials", credentials);
}

pw_directory pw_directory_from_json(const json_t *json)
{
    pw_directory directory = {0};
    const json_t *accounts = json_object_get(json, "accounts");
    for (size_t i = 0; i < json_array_size(accounts); i++) {
        read_account(&directory, json_array_get(accounts, i));
    }
    const json_t *credentials = json_object_get(json, "credentials");
    for (size_t i = 0; i < json_array_size(credentials); i++) {
        read_credential(&directory, json_array_get(credentials, i));
    }
    pw_directory_sort(&directory);
    return directory;
}
