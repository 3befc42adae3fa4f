#include "proto/role_text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROLE_TEXT_SIZE = 96
};

bool pw_role_needs_qualifier(pw_role role)
{
    return pw_roles[role].qualifier != NULL && !pw_roles[role].qualifier_optional;
}

static bool parse_qualifier(const char *text, double *value)
{
    char *end = NULL;
    *value = strtod(text, &end);
    return end != text && *end == '\0' && *value >= 0 && *value <= 1e6;
}

static bool fail_unknown_role(const char *text, pw_error *error)
{
    char roles[256] = "";
    for (pw_role role = 0; role < PW_ROLE_COUNT; role++) {
        size_t used = strlen(roles);
        snprintf(roles + used, sizeof roles - used, "%s%s, ", pw_roles[role].name,
                 pw_role_needs_qualifier(role) ? "@N" : "");
    }
    return PW_FAIL(error, "\"%s\" is not a role; use one of %stime_s, time_ms", text, roles);
}

bool pw_role_parse(const char *text, pw_role *role, float *qualifier, pw_error *error)
{
    char name[ROLE_TEXT_SIZE];
    snprintf(name, sizeof name, "%s", text);
    char *number = strchr(name, '@');
    if (number != NULL) {
        *number++ = '\0';
    }
    for (char *at = name; *at != '\0'; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    if (!pw_role_find(name, role)) {
        return fail_unknown_role(text, error);
    }
    const char *unit = pw_roles[*role].qualifier;
    if (number != NULL && unit == NULL) {
        return PW_FAIL(error, "the role %s takes no number; leave out \"@%s\"", name, number);
    }
    double value = NAN;
    if (number != NULL ? !parse_qualifier(number, &value) : pw_role_needs_qualifier(*role)) {
        return PW_FAIL(error, "the role %s needs a number in %s, as in %s@N", name, unit, name);
    }
    *qualifier = (float)value;
    return true;
}
