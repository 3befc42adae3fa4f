/*
 * What a browser may do across origins: nothing, except among the servers of this installation.
 * A page whose own server has gone stays open, and calls another. The pw_api owns it.
 */
#ifndef PW_SERVER_WEB_API_ORIGINS_H
#define PW_SERVER_WEB_API_ORIGINS_H

#include "server/web/api/call.h"

pw_origins *pw_origins_start(uv_loop_t *loop, pw_api *api);
void pw_origins_stop(pw_origins *origins);

/* After the loop has run out and the store has closed. Accepts NULL. */
void pw_origins_destroy(pw_origins *origins);

/*
 * Adds the content policy to the answer. Ends the call and returns false if another site's page
 * may be behind it, or if it was only a browser asking permission.
 */
bool pw_origins_check(const pw_origins *origins, pw_call *call);

#endif
