#include "server/web/accounts/password.h"

#include <string.h>

#include <argon2.h>

#include "support/random.h"

/* The least that OWASP recommends for Argon2id. */
enum {
    PASSES = 2,
    MEMORY_KIB = 19 * 1024,
    LANES = 1,
    SALT_SIZE = 16,
    HASH_SIZE = 32,
};

bool pw_password_check(const char *password, pw_error *error)
{
    size_t length = strlen(password);
    if (length < PW_PASSWORD_MIN_LENGTH || length >= PW_PASSWORD_SIZE) {
        return PW_FAIL(error, "a password has %d to %d characters", PW_PASSWORD_MIN_LENGTH,
                       PW_PASSWORD_SIZE - 1);
    }
    return true;
}

static int hash_with_new_salt(const char *password, pw_password_hash *hash)
{
    unsigned char salt[SALT_SIZE];
    pw_random_bytes(salt, sizeof salt);
    return argon2id_hash_encoded(PASSES, MEMORY_KIB, LANES, password, strlen(password), salt,
                                 sizeof salt, HASH_SIZE, hash->text, sizeof hash->text);
}

bool pw_password_hash_make(const char *password, pw_password_hash *hash, pw_error *error)
{
    if (!pw_password_check(password, error)) {
        return false;
    }
    int code = hash_with_new_salt(password, hash);
    if (code != ARGON2_OK) {
        return PW_FAIL(error, "cannot hash the password: %s", argon2_error_message(code));
    }
    return true;
}

bool pw_password_matches(const char *password, const pw_password_hash *hash)
{
    if (hash->text[0] == '\0') {
        pw_password_hash unused;
        hash_with_new_salt(password, &unused);
        return false;
    }
    return argon2id_verify(hash->text, password, strlen(password)) == ARGON2_OK;
}
