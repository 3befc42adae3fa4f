/* The table of routes, which is routes.def, and the handlers that it names. */
#ifndef PW_SERVER_WEB_API_ROUTES_H
#define PW_SERVER_WEB_API_ROUTES_H

#include <stdbool.h>
#include <stddef.h>

#include "server/web/api/call.h"

typedef enum {
    PW_ACCESS_ANYONE = -1,
    PW_ACCESS_VIEWER = PW_USER_VIEWER,
    PW_ACCESS_NURSE = PW_USER_NURSE,
    PW_ACCESS_CHARGE_NURSE = PW_USER_CHARGE_NURSE,
    PW_ACCESS_ADMIN = PW_USER_ADMIN,
} pw_access;

struct pw_route {
    const char *method;
    const char *path;
    pw_access access;
    void (*handle)(pw_call *call);
};

#define PW_ROUTE(method, path, access, name) void pw_handle_##name(pw_call *call);
#include "server/web/api/routes.def"
#undef PW_ROUTE

extern const pw_route pw_routes[];
extern const size_t pw_route_count;

/* Holds "openapi.json". */
extern const pw_embedded_set pw_api_files;

/* Whether the path fits the route, whatever the method. Fills in its {parameters} if so. */
bool pw_route_matches(const pw_route *route, const char *path, pw_path_parameters *parameters);

#endif
