/*
 * Accounts for the command line. Each call connects to the database, brings its schema up to date,
 * and blocks until it is done. A running server sees the change at once.
 */
#ifndef PW_SERVER_WEB_ACCOUNTS_OFFLINE_H
#define PW_SERVER_WEB_ACCOUNTS_OFFLINE_H

#include <stdbool.h>

#include "server/web/accounts/secret.h"
#include "server/web/accounts/user.h"
#include "support/error.h"

/* Adds the user, or resets the one of that name, whose sessions then end. Tokens stay valid. */
bool pw_accounts_put_user(const char *connection, const pw_user *user, const char *password,
                          pw_error *error);

/* `label` says what the token is for. Only a hash is kept, so it can never be read again. */
bool pw_accounts_make_token(const char *connection, const char *user_name, const char *label,
                            pw_secret *token, pw_error *error);

/* Fails only if the database cannot say. */
bool pw_accounts_test_token(const char *connection, const char *token, bool *valid,
                            pw_error *error);

#endif
