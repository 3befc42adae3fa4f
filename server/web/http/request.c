#include "server/web/http/request.h"

#include <string.h>
#include <strings.h>

static const char *after(const char *text)
{
    return text + strlen(text) + 1;
}

static bool next_field(const pw_buffer *fields, pw_http_field *field)
{
    const char *name = field->value ? after(field->value) : fields->data;
    if (!name || name >= fields->data + fields->size) {
        return false;
    }
    *field = (pw_http_field){name, after(name)};
    return true;
}

static const char *find_field(const pw_buffer *fields, const char *name,
                              int (*compare)(const char *, const char *))
{
    for (pw_http_field field = {0}; next_field(fields, &field);) {
        if (compare(field.name, name) == 0) {
            return field.value;
        }
    }
    return NULL;
}

const char *pw_http_header(const pw_http_request *request, const char *name)
{
    return find_field(&request->headers, name, strcasecmp);
}

const char *pw_http_parameter(const pw_http_request *request, const char *name)
{
    return find_field(&request->parameters, name, strcmp);
}

bool pw_http_next_parameter(const pw_http_request *request, pw_http_field *field)
{
    return next_field(&request->parameters, field);
}

bool pw_http_cookie(const pw_http_request *request, const char *name, char *value, size_t size)
{
    size_t name_length = strlen(name);
    const char *at = pw_http_header(request, "Cookie");
    while (at && *at) {
        at += strspn(at, "; ");
        size_t length = strcspn(at, ";");
        if (strncmp(at, name, name_length) == 0 && at[name_length] == '=') {
            size_t value_length = length - name_length - 1;
            if (value_length >= size) {
                return false;
            }
            memcpy(value, at + name_length + 1, value_length);
            value[value_length] = '\0';
            return true;
        }
        at += length;
    }
    return false;
}

void pw_http_request_free(pw_http_request *request)
{
    pw_buffer_free(&request->path);
    pw_buffer_free(&request->parameters);
    pw_buffer_free(&request->headers);
    pw_buffer_free(&request->body);
}
