/* The members of stored JSON, where a null or absent one means "none". */
#ifndef PW_SERVER_WARD_JSON_FIELDS_H
#define PW_SERVER_WARD_JSON_FIELDS_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

static inline const char *pw_json_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : "";
}

static inline int64_t pw_json_integer(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

static inline float pw_json_number(const json_t *object, const char *key)
{
    const json_t *number = json_object_get(object, key);
    return json_is_number(number) ? (float)json_number_value(number) : NAN;
}

static inline json_t *pw_json_of_number(float value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static inline bool pw_json_flag(const json_t *object, const char *key)
{
    const json_t *flag = json_object_get(object, key);
    return json_is_true(flag);
}

#endif
