#include "server/web/api/routes.h"

#include <stdio.h>
#include <string.h>

const pw_route pw_routes[] = {
#define PW_ROUTE(method, path, access, name) {#method, path, PW_ACCESS_##access, pw_handle_##name},
#include "server/web/api/routes.def"
#undef PW_ROUTE
};

const size_t pw_route_count = PW_COUNT_OF(pw_routes);

bool pw_route_matches(const pw_route *route, const char *path, pw_path_parameters *parameters)
{
    parameters->count = 0;
    const char *pattern = route->path;
    while (*pattern) {
        if (*pattern != '{') {
            if (*pattern++ != *path++) {
                return false;
            }
            continue;
        }
        pw_path_parameter *parameter = &parameters->items[parameters->count];
        size_t name_length = strcspn(++pattern, "}");
        size_t length = strcspn(path, "/");
        if (parameters->count == PW_COUNT_OF(parameters->items) || length == 0 ||
            length >= sizeof parameter->value) {
            return false;
        }
        snprintf(parameter->name, sizeof parameter->name, "%.*s", (int)name_length, pattern);
        snprintf(parameter->value, sizeof parameter->value, "%.*s", (int)length, path);
        parameters->count++;
        pattern += name_length + 1;
        path += length;
    }
    return *path == '\0';
}
