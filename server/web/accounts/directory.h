/*
 * A server's copy of the users and their credentials, so that knowing who calls never waits for
 * the database. It has no clock or I/O. All zeros is empty. A pointer into it is good until it is
 * next changed.
 */
#ifndef PW_SERVER_WEB_ACCOUNTS_DIRECTORY_H
#define PW_SERVER_WEB_ACCOUNTS_DIRECTORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "server/web/accounts/password.h"
#include "server/web/accounts/secret.h"
#include "server/web/accounts/user.h"
#include "support/buffer.h"

typedef struct {
    pw_user user;
    pw_password_hash password_hash;
    int64_t epoch; /* moves when the password does, which ends every session */
} pw_account;

/* A session, or a token: which has neither epoch nor expiry. */
typedef struct {
    pw_digest digest;
    char user_name[PW_USER_NAME_SIZE];
    int64_t epoch;
    int64_t expires_ms;
    bool revoked;
    bool unsaved; /* changed here, and not yet read back from the database */
} pw_credential;

typedef struct {
    pw_buffer accounts;    /* of pw_account, by name */
    pw_buffer credentials; /* of pw_credential, by digest */
} pw_directory;

/* Add in any order, and sort before looking anything up. */
void pw_directory_add_account(pw_directory *directory, const pw_account *account);
void pw_directory_add_credential(pw_directory *directory, const pw_credential *credential);
void pw_directory_sort(pw_directory *directory);

/* NULL if there is none. */
const pw_account *pw_directory_find_account(const pw_directory *directory, const char *name);
pw_credential *pw_directory_find_credential(const pw_directory *directory, const pw_digest *digest);

/* NULL unless the credential is valid at that time. */
const pw_user *pw_directory_user_of(const pw_directory *directory, const pw_credential *credential,
                                    int64_t now_ms);

bool pw_directory_has_session(const pw_directory *directory, const char *user_name, int64_t now_ms);

size_t pw_directory_count_credentials(const pw_directory *directory, const char *user_name);

/* Takes over `fresh`, keeping the unsaved changes that it does not yet show. */
void pw_directory_replace(pw_directory *directory, pw_directory *fresh, int64_t now_ms);

void pw_directory_free(pw_directory *directory);

#endif
