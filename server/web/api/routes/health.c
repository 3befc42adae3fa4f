/* How the server is, for a supervisor. */
#include "server/web/api/routes.h"

/* It is 200 without the database, since restarting a server that still alarms would do harm. */
void pw_handle_health(pw_call *call)
{
    bool database = pw_store_is_available(call->api->store);
    pw_call_reply(
        call, 200,
        json_pack("{s:s, s:b}", "status", database ? "ok" : "degraded", "database", database));
}
