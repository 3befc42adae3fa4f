/* Passwords, kept as Argon2id hashes. Hashing and matching each take tens of milliseconds. */
#ifndef PW_SERVER_WEB_ACCOUNTS_PASSWORD_H
#define PW_SERVER_WEB_ACCOUNTS_PASSWORD_H

#include <stdbool.h>

#include "support/error.h"

enum {
    PW_PASSWORD_MIN_LENGTH = 8,
    PW_PASSWORD_SIZE = 257, /* with the NUL */
};

/* In the PHC string format, which carries its own salt and costs. */
typedef struct {
    char text[128];
} pw_password_hash;

/* Whether it may be chosen as a password. This one is quick. */
bool pw_password_check(const char *password, pw_error *error);

bool pw_password_hash_make(const char *password, pw_password_hash *hash, pw_error *error);

/* An empty hash matches nothing but takes as long, so the time does not tell who has an account. */
bool pw_password_matches(const char *password, const pw_password_hash *hash);

#endif
