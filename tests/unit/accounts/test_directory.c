#include "server/web/accounts/directory.h"
#include "tests/unit/unit.h"

enum {
    NOW_MS = 1000,
    LATER_MS = 2000,
};

static const pw_credential SESSION = {{"s"}, "ada", .epoch = 1, .expires_ms = LATER_MS};
static const pw_credential TOKEN = {{"t"}, "ada", .epoch = 0};

/* Plays a load from a database that has Ada at this epoch, and perhaps one credential. */
static void load(pw_directory *directory, int64_t epoch, const pw_credential *credential)
{
    pw_directory fresh = {0};
    pw_directory_add_account(&fresh, &(pw_account){.user.name = "zoe", .epoch = 9});
    pw_directory_add_account(&fresh, &(pw_account){.user.name = "ada", .epoch = epoch});
    if (credential) {
        pw_directory_add_credential(&fresh, credential);
    }
    pw_directory_replace(directory, &fresh, NOW_MS);
}

static bool admits(const pw_directory *directory, const pw_credential *like, int64_t now_ms)
{
    const pw_credential *found = pw_directory_find_credential(directory, &like->digest);
    return found && pw_directory_user_of(directory, found, now_ms);
}

static void a_session_ends_with_time_or_a_new_password_and_a_token_does_not(void **state)
{
    (void)state;
    pw_directory directory = {0};
    assert_false(admits(&directory, &SESSION, NOW_MS));
    load(&directory, 1, &SESSION);
    assert_true(admits(&directory, &SESSION, NOW_MS));
    assert_false(admits(&directory, &SESSION, LATER_MS));
    load(&directory, 2, &SESSION);
    assert_false(admits(&directory, &SESSION, NOW_MS));
    load(&directory, 2, &TOKEN);
    assert_true(admits(&directory, &TOKEN, LATER_MS));
    pw_directory_free(&directory);
}

static void a_new_session_lasts_until_the_database_has_had_it(void **state)
{
    (void)state;
    pw_directory directory = {0};
    pw_credential begun = SESSION;
    begun.unsaved = true;
    pw_directory_add_credential(&directory, &begun);
    load(&directory, 1, &TOKEN);
    assert_true(admits(&directory, &SESSION, NOW_MS));
    load(&directory, 1, &SESSION);
    assert_true(admits(&directory, &SESSION, NOW_MS));
    load(&directory, 1, NULL);
    assert_false(admits(&directory, &SESSION, NOW_MS));
    pw_directory_free(&directory);
}

static void a_database_that_lags_does_not_undo_a_revocation(void **state)
{
    (void)state;
    pw_directory directory = {0};
    pw_credential revoked = TOKEN;
    revoked.revoked = true;
    revoked.unsaved = true;
    pw_directory_add_credential(&directory, &revoked);
    for (int i = 0; i < 2; i++) {
        load(&directory, 1, &TOKEN);
        assert_false(admits(&directory, &TOKEN, NOW_MS));
    }
    pw_directory_free(&directory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_session_ends_with_time_or_a_new_password_and_a_token_does_not),
        cmocka_unit_test(a_new_session_lasts_until_the_database_has_had_it),
        cmocka_unit_test(a_database_that_lags_does_not_undo_a_revocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
