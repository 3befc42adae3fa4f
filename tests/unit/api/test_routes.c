/* Holds the table of routes and the OpenAPI file against each other. */
#include <ctype.h>
#include <string.h>

#include "server/web/api/routes.h"
#include "tests/unit/unit.h"

static json_t *load_description(void)
{
    const pw_embedded_file *file = pw_embedded_find(&pw_api_files, "openapi.json");
    json_error_t problem;
    json_t *description = json_loads(file->data, JSON_REJECT_DUPLICATES, &problem);
    if (!description) {
        fail_msg("openapi.json, line %d: %s", problem.line, problem.text);
    }
    return description;
}

static void every_route_is_described_with_its_role(void **state)
{
    (void)state;
    json_t *description = load_description();
    for (const pw_route *route = pw_routes; route < pw_routes + pw_route_count; route++) {
        char method[8] = {0};
        for (size_t i = 0; route->method[i]; i++) {
            method[i] = (char)tolower(route->method[i]);
        }
        const char *role = NULL;
        if (json_unpack(description, "{s:{s:{s:{s:s}}}}", "paths", route->path, method, "x-role",
                        &role) != 0) {
            fail_msg("openapi.json lacks %s %s, or its x-role", route->method, route->path);
        }
        assert_string_equal(
            role, route->access == PW_ACCESS_ANYONE ? "anyone" : pw_user_role_names[route->access]);
    }
    json_decref(description);
}

static void nothing_else_is_described(void **state)
{
    (void)state;
    json_t *description = load_description();
    size_t operations = 0;
    const char *path = NULL;
    json_t *item = NULL;
    json_object_foreach (json_object_get(description, "paths"), path, item) {
        operations += json_object_size(item) - (json_object_get(item, "parameters") != NULL);
    }
    assert_int_equal(operations, pw_route_count);
    json_decref(description);
}

static void no_route_hides_a_later_one(void **state)
{
    (void)state;
    pw_path_parameters parameters;
    for (const pw_route *route = pw_routes; route < pw_routes + pw_route_count; route++) {
        assert_true(pw_route_matches(route, route->path, &parameters));
        for (const pw_route *earlier = pw_routes; earlier < route; earlier++) {
            assert_false(strcmp(earlier->method, route->method) == 0 &&
                         pw_route_matches(earlier, route->path, &parameters));
        }
    }
}

static void a_parameter_is_one_whole_segment(void **state)
{
    (void)state;
    const pw_route route = {.path = "/beds/{bed}/limits"};
    pw_path_parameters parameters;
    assert_true(pw_route_matches(&route, "/beds/b-1/limits", &parameters));
    assert_string_equal(parameters.items[0].name, "bed");
    assert_string_equal(parameters.items[0].value, "b-1");
    assert_false(pw_route_matches(&route, "/beds//limits", &parameters));
    assert_false(pw_route_matches(&route, "/beds/a/b/limits", &parameters));
    assert_false(pw_route_matches(&route, "/beds/b-1/limits/", &parameters));
    assert_false(pw_route_matches(&route, "/beds/b-1", &parameters));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_route_is_described_with_its_role),
        cmocka_unit_test(nothing_else_is_described),
        cmocka_unit_test(no_route_hides_a_later_one),
        cmocka_unit_test(a_parameter_is_one_whole_segment),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
