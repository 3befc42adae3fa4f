#include <stdio.h>
#include <string.h>

#include "server/web/accounts/password.h"
#include "server/web/accounts/throttle.h"
#include "server/web/accounts/user.h"
#include "tests/unit/unit.h"

static void a_password_matches_only_its_own_salted_hash(void **state)
{
    (void)state;
    pw_password_hash first;
    pw_password_hash second;
    pw_error error;
    assert_true(pw_password_hash_make("night shift", &first, &error));
    assert_true(pw_password_hash_make("night shift", &second, &error));
    assert_non_null(strstr(first.text, "$argon2id$"));
    assert_string_not_equal(first.text, second.text);
    assert_true(pw_password_matches("night shift", &first));
    assert_false(pw_password_matches("night shifT", &first));
    assert_false(pw_password_matches("", &(pw_password_hash){{0}}));
    assert_false(pw_password_hash_make("short", &first, &error));
}

static void guessing_slows_for_the_guesser_alone(void **state)
{
    (void)state;
    static pw_throttle throttle;
    int guesses = 0;
    for (int64_t now_ms = 0; now_ms < 3600000; now_ms += 1000) {
        guesses += pw_throttle_take(&throttle, "10.0.0.1", "ada", now_ms) == 0;
    }
    assert_in_range(guesses, 120, 128);
    assert_int_equal(pw_throttle_take(&throttle, "10.0.0.2", "ada", 3599000), 0);
    assert_int_equal(pw_throttle_take(&throttle, "10.0.0.1", "zoe", 3599000), 0);
}

static void trying_many_names_slows_too_but_right_passwords_never_do(void **state)
{
    (void)state;
    static pw_throttle throttle;
    int guesses = 0;
    for (int i = 0; i < 200; i++) {
        assert_int_equal(pw_throttle_take(&throttle, "10.0.0.2", "ada", 0), 0);
        pw_throttle_refund(&throttle, "10.0.0.2", "ada");
        char name[16];
        snprintf(name, sizeof name, "user%d", i);
        guesses += pw_throttle_take(&throttle, "10.0.0.1", name, 0) == 0;
    }
    assert_in_range(guesses, 1, 60);
}

static void names_may_be_in_any_script_and_wards_confine(void **state)
{
    (void)state;
    pw_user user;
    pw_error error;
    static const char *const UNUSABLE[] = {"", " a", "a ", "a/b", "..", "a\nb", "\xff"};
    for (size_t i = 0; i < PW_COUNT_OF(UNUSABLE); i++) {
        assert_false(pw_user_init(&user, UNUSABLE[i], "nurse", &error));
    }
    assert_false(pw_user_init(&user, "ada", "doctor", &error));
    assert_true(pw_user_init(&user, "看護師 <b>", "nurse", &error));
    assert_true(pw_user_sees_ward(&user, "west"));
    assert_true(pw_user_add_wards(&user, "east north east", &error));
    assert_string_equal(pw_user_list_wards(&user).text, "east north");
    assert_true(pw_user_sees_ward(&user, "north"));
    assert_false(pw_user_sees_ward(&user, "west"));
    assert_false(pw_user_add_ward(&user, "West Wing", &error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_password_matches_only_its_own_salted_hash),
        cmocka_unit_test(guessing_slows_for_the_guesser_alone),
        cmocka_unit_test(trying_many_names_slows_too_but_right_passwords_never_do),
        cmocka_unit_test(names_may_be_in_any_script_and_wards_confine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
