#include "server/record/store/query.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "support/log.h"

pw_query pw_query_named(const pw_embedded_set *set, const char *name)
{
    const pw_embedded_file *file = pw_embedded_find(set, name);
    if (file == NULL) {
        pw_log(PW_LOG_ERROR, "bug: the statement %s is not compiled in", name);
        abort();
    }
    return (pw_query){.file = file};
}

/* The new parameter is NULL until the caller fills it. */
static pw_query_parameter *add_parameter(pw_query *query)
{
    if (query->count == PW_QUERY_MAX_PARAMETERS) {
        pw_log(PW_LOG_ERROR, "bug: the statement %s has too many parameters", query->file->name);
        abort();
    }
    return &query->parameters[query->count++];
}

void pw_query_add_text(pw_query *query, const char *text)
{
    add_parameter(query)->text = text;
}

void pw_query_add_integer(pw_query *query, int64_t value)
{
    pw_query_parameter *parameter = add_parameter(query);
    snprintf(parameter->formatted, sizeof parameter->formatted, "%" PRId64, value);
}

void pw_query_add_id(pw_query *query, int64_t id)
{
    if (id == 0) {
        pw_query_add_text(query, NULL);
    } else {
        pw_query_add_integer(query, id);
    }
}

void pw_query_add_flag(pw_query *query, bool value)
{
    pw_query_add_text(query, value ? "true" : "false");
}

void pw_query_add_time(pw_query *query, int64_t wall_ms)
{
    pw_query_parameter *parameter = add_parameter(query);
    if (wall_ms == 0) {
        return;
    }
    int milliseconds = (int)((wall_ms % 1000 + 1000) % 1000);
    time_t seconds = wall_ms / 1000 - (wall_ms % 1000 < 0);
    struct tm utc = {0};
    gmtime_r(&seconds, &utc);
    char *text = parameter->formatted;
    size_t length = strftime(text, sizeof parameter->formatted, "%F %T", &utc);
    snprintf(text + length, sizeof parameter->formatted - length, ".%03dZ", milliseconds);
}

const char *pw_query_value(const pw_query *query, size_t index)
{
    const pw_query_parameter *parameter = &query->parameters[index];
    return parameter->formatted[0] != '\0' ? parameter->formatted : parameter->text;
}
