/*
 * A blocking connection to PostgreSQL, for commands, start-up and the store's own threads.
 *
 * It belongs to its creator and is used by one thread at a time. Every call has a deadline, so a
 * frozen database cannot hold the caller for ever. The event loop uses store.h instead.
 */
#ifndef PW_SERVER_RECORD_STORE_DATABASE_H
#define PW_SERVER_RECORD_STORE_DATABASE_H

#include <stdbool.h>
#include <stdint.h>

#include "server/record/store/query.h"
#include "server/record/store/result.h"
#include "support/error.h"

typedef struct pw_database pw_database;

/* `connection` is a libpq connection string or URI. Leaves the schema as it is. */
pw_database *pw_database_connect(const char *connection, pw_error *error);

/* Connects, then applies the migrations that are missing. Refuses a newer program's schema. */
pw_database *pw_database_open(const char *connection, pw_error *error);

/* Fails if PostgreSQL answers and turns the connection down, but not if it is merely away. */
bool pw_database_check_settings(const char *connection, pw_error *error);

/* Changes with the connection string, and with the schema that this program expects. */
uint32_t pw_database_fingerprint(const char *connection);

/* Rolls back an open transaction. Accepts NULL. */
void pw_database_close(pw_database *database);

/* On success the caller frees `result`, which may be NULL if the rows are not wanted. */
bool pw_database_run(pw_database *database, const pw_query *query, pw_result *result,
                     pw_error *error);

/* Commits what `work` does if it returns true, and otherwise rolls it back. */
bool pw_database_transact(pw_database *database,
                          bool (*work)(pw_database *database, void *context, pw_error *error),
                          void *context, pw_error *error);

/* From now on the connection only reads, and sees the database as it is at this moment. */
bool pw_database_hold_snapshot(pw_database *database, pw_error *error);

/* False stops the reading with this error. */
typedef bool pw_page_handler(void *context, const pw_result *rows, pw_error *error);

/* Hands over a query's rows some hundreds at a time. Needs a snapshot or a transaction. */
bool pw_database_read_pages(pw_database *database, const pw_query *query, pw_page_handler *handler,
                            void *context, pw_error *error);

#endif
