/* The configuration templates of deploy/config, in which ${name} stands for a value. */
#ifndef PW_SERVER_ADMIN_SETUP_TEMPLATE_H
#define PW_SERVER_ADMIN_SETUP_TEMPLATE_H

#include <stdbool.h>
#include <sys/types.h>

#include "support/error.h"

/* A list of these ends with a NULL name. */
typedef struct {
    const char *name;
    const char *value;
} pw_template_value;

typedef struct {
    char text[16384];
} pw_template_text;

bool pw_template_fill(const char *name, const pw_template_value *values, pw_template_text *filled,
                      pw_error *error);

bool pw_template_write(const char *name, const pw_template_value *values, const char *path,
                       mode_t mode, pw_error *error);

#endif
