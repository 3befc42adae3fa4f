#include "server/admin/setup/template.h"

#include <assert.h>
#include <string.h>

#include "support/embedded.h"
#include "support/file.h"

extern const pw_embedded_set pw_config_templates;

static const char *value_of(const pw_template_value *values, const char *name, size_t length)
{
    while (values->name != NULL &&
           (strlen(values->name) != length || strncmp(values->name, name, length) != 0)) {
        values++;
    }
    assert(values->name != NULL && "a template names a value that its caller does not give");
    return values->value;
}

bool pw_template_fill(const char *name, const pw_template_value *values, pw_template_text *filled,
                      pw_error *error)
{
    const pw_embedded_file *template = pw_embedded_find(&pw_config_templates, name);
    assert(template != NULL);
    size_t used = 0;
    for (const char *at = template->data; *at != '\0'; at++) {
        const char *piece = at;
        size_t length = 1;
        if (strncmp(at, "${", 2) == 0) {
            size_t name_length = strcspn(at + 2, "}");
            piece = value_of(values, at + 2, name_length);
            length = strlen(piece);
            at += 2 + name_length;
        }
        if (length >= sizeof filled->text - used) {
            return PW_FAIL(error, "the values for %s are too long; shorten them", name);
        }
        memcpy(filled->text + used, piece, length);
        used += length;
    }
    filled->text[used] = '\0';
    return true;
}

bool pw_template_write(const char *name, const pw_template_value *values, const char *path,
                       mode_t mode, pw_error *error)
{
    pw_template_text filled;
    return pw_template_fill(name, values, &filled, error) &&
           pw_file_write(path, filled.text, mode, error);
}
