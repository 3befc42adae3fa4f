/*
 * How the server's things look in JSON, wherever they appear. Each function returns a new value,
 * or NULL if memory has run out.
 */
#ifndef PW_SERVER_WEB_API_VIEWS_H
#define PW_SERVER_WEB_API_VIEWS_H

#include <stdbool.h>

#include <jansson.h>

#include "server/ward/ward.h"
#include "server/web/accounts/user.h"
#include "support/buffer.h"

/* Rounded, so that a float's noise does not show. NAN is null. */
json_t *pw_view_number(double value, int decimals);

/* A time or an id, for which 0 means none and is null. */
json_t *pw_view_optional(int64_t value);

json_t *pw_view_limits(pw_metric metric, pw_limits limits);
json_t *pw_view_user(const pw_user *user);
json_t *pw_view_bed(const pw_bed *bed);
json_t *pw_view_alarm(const pw_bed_alarm *alarm);

/* Appends the value as compact text, and releases it. False if it was NULL. */
bool pw_view_write(pw_buffer *text, json_t *value);
bool pw_view_write_indented(pw_buffer *text, json_t *value);

#endif
