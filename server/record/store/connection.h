/*
 * libpq with deadlines: the part of a pw_database that only the store uses.
 *
 * A connection that fails or overruns its deadline is broken for good, and answers UNAVAILABLE.
 */
#ifndef PW_SERVER_RECORD_STORE_CONNECTION_H
#define PW_SERVER_RECORD_STORE_CONNECTION_H

#include <stdbool.h>
#include <stddef.h>

#include "server/record/store/database.h"

/*
 * Leaves a working connection in `*database`, which may start as NULL or broken; or NULL, and
 * fails. Each statement on a new connection has `timeout_ms`.
 */
bool pw_connection_ensure(pw_database **database, const char *connection, int timeout_ms,
                          pw_error *error);

/* Always fills `result`, which the caller frees. */
void pw_connection_execute(pw_database *database, const pw_query *query, pw_result *result);

/* Runs any number of statements, which take no parameters. */
bool pw_connection_run_script(pw_database *database, const char *sql, pw_error *error);

/* Runs a COPY FROM STDIN in binary format. `rows` is without the format's header and trailer. */
bool pw_connection_copy(pw_database *database, const pw_query *query, const void *rows, size_t size,
                        pw_error *error);

bool pw_connection_is_broken(const pw_database *database);

/* Whether no PostgreSQL answers there, or one that is still starting or is stopping. */
bool pw_connection_is_away(const char *connection);

#endif
