/*
 * The slow steps of a call that has a password in it. Each takes over the call and its `state`,
 * and either calls back later or ends the call with a refusal.
 */
#ifndef PW_SERVER_WEB_API_PASSWORDS_H
#define PW_SERVER_WEB_API_PASSWORDS_H

#include "server/web/api/call.h"

/* `account` is NULL if the name or the password is wrong. */
typedef void pw_checked_callback(pw_call *call, const pw_account *account);
typedef void pw_hashed_callback(pw_call *call, const pw_password_hash *hash);

/* Counts as a guess. `name` must last as long as the call. */
void pw_passwords_check(pw_call *call, const char *name, const char *password,
                        pw_checked_callback *then);

/* Hashes the body's "password", if it is fit to be one. */
void pw_passwords_hash(pw_call *call, pw_hashed_callback *then);

#endif
