/* Who is calling: bearer tokens and the session cookie. */
#ifndef PW_SERVER_WEB_API_IDENTITY_H
#define PW_SERVER_WEB_API_IDENTITY_H

#include <stdbool.h>

#include "server/web/api/call.h"

/*
 * Ends the call and returns false if it has a body that another site's form could have sent: one
 * with neither a token nor the type of JSON. This backs up the check of its Origin.
 */
bool pw_identity_check_type(pw_call *call);

/* Whether the request has something that could identify its sender. */
bool pw_identity_is_claimed(const pw_call *call);

/* Fills in the call's user, if it has a valid token or cookie. */
void pw_identity_find(pw_call *call);

/* Begins a session and sets its cookie. False if the user has too many. */
bool pw_identity_sign_in(pw_call *call, const pw_account *account);

/* Revokes what the caller presented, and clears the cookie. */
void pw_identity_sign_out(pw_call *call);

#endif
