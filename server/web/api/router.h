/* Takes each request through the checks that every route shares, and on to its handler. */
#ifndef PW_SERVER_WEB_API_ROUTER_H
#define PW_SERVER_WEB_API_ROUTER_H

#include "server/web/api/call.h"

/* For pw_http_settings, with the pw_api as its context. */
void pw_router_handle(void *api, pw_http_exchange *exchange);

/* For the pacer: the rest of the way, once it is the call's turn. */
void pw_router_dispatch(pw_call *call);

#endif
