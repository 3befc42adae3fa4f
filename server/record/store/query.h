/*
 * One SQL statement from an embedded file, with its parameters. A plain value for the stack:
 *
 *     pw_query query = pw_query_named(&pw_store_sql, "sql/admit_if_empty.sql");
 *     pw_query_add_text(&query, bed_id);
 *
 * Parameters travel apart from the statement, so users' text can never become SQL.
 */
#ifndef PW_SERVER_RECORD_STORE_QUERY_H
#define PW_SERVER_RECORD_STORE_QUERY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "support/embedded.h"

enum {
    PW_QUERY_MAX_PARAMETERS = 20
};

/* The starts of the years 2000 and 9999: bounds for times that come from outside. */
#define PW_QUERY_MIN_WALL_MS INT64_C(946684800000)
#define PW_QUERY_MAX_WALL_MS INT64_C(253370764800000)

typedef struct {
    const char *text;   /* borrowed; NULL if the value is in `formatted` */
    char formatted[40]; /* empty for SQL's NULL */
} pw_query_parameter;

typedef struct {
    const pw_embedded_file *file;
    size_t count;
    pw_query_parameter parameters[PW_QUERY_MAX_PARAMETERS];
} pw_query;

/* A name that the set lacks, like one parameter too many, is a bug and aborts. */
pw_query pw_query_named(const pw_embedded_set *set, const char *name);

/* Each of these adds the next of $1, $2 and so on. */
void pw_query_add_text(pw_query *query, const char *text); /* borrowed; NULL is NULL */
void pw_query_add_integer(pw_query *query, int64_t value);
void pw_query_add_id(pw_query *query, int64_t id); /* 0 is NULL */
void pw_query_add_flag(pw_query *query, bool value);
void pw_query_add_time(pw_query *query, int64_t wall_ms); /* a timestamptz; 0 is NULL */

/* A parameter as PostgreSQL is given it: text, or NULL. */
const char *pw_query_value(const pw_query *query, size_t index);

#endif
