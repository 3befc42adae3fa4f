/*
 * The database as the event loop sees it: queries that answer later, and a journal of writes that
 * outlasts an outage and a restart. No call waits for PostgreSQL, except pw_store_close.
 *
 * The store belongs to the loop's thread: call it only there, where its callbacks also run, never
 * from within the call that asked for them. Samples and trends go through recorder.h.
 */
#ifndef PW_SERVER_RECORD_STORE_STORE_H
#define PW_SERVER_RECORD_STORE_STORE_H

#include <stdbool.h>

#include <uv.h>

#include "server/record/store/local_state.h"
#include "server/record/store/query.h"
#include "server/record/store/result.h"
#include "support/error.h"

typedef struct pw_store pw_store;

/* The result is freed when the callback returns. */
typedef void (*pw_store_callback)(void *context, const pw_result *result);

/*
 * Connects in the background and after every outage, and writes what the journal left in the
 * local state, which must outlive the store. Migrate before any other write, with pw_database_open.
 */
pw_store *pw_store_open(uv_loop_t *loop, const char *connection, pw_local_state *state,
                        pw_error *error);

/*
 * Writes out the journal, waiting a few seconds at most, and makes every callback still owed. So
 * close the store before whatever those callbacks use. The loop's next turn frees it.
 */
void pw_store_close(pw_store *store);

/*
 * Copies the query and runs it once, in a transaction of its own and in no fixed order. If this
 * returns true, `done` (which may be NULL) is called exactly once: at once with UNAVAILABLE while
 * the database is down, and within about 10 s in any case. If too many queries wait already, it
 * returns false and makes no call.
 */
bool pw_store_query(pw_store *store, const pw_query *query, pw_store_callback done, void *context,
                    pw_error *error);

/*
 * Copies the query to the journal, whose statements run in order, each tried again for as long as
 * the database is unavailable. If the database goes back, those that it lost run again in order.
 * A statement may thus run twice, and must make that harmless. One that the database refuses, or
 * that a full journal cannot hold, counts as a loss.
 */
void pw_store_write(pw_store *store, const pw_query *query);

/*
 * Starts at 0, and rises whenever the database may lack something that it was given. Each cause is
 * logged. Whoever holds state should then write it again, once the store has caught up. A write
 * that is refused every time raises the count every time, so pace that.
 */
uint64_t pw_store_loss_count(const pw_store *store);

/* Whether this machine's clock and the database's were over a minute apart when last compared. */
bool pw_store_clocks_disagree(const pw_store *store);

/* Adds a write that changes nothing, by which to learn whether the database takes any. */
void pw_store_probe(pw_store *store);

/* Whether the database has taken every write so far. */
bool pw_store_has_caught_up(const pw_store *store);

pw_local_state *pw_store_local_state(const pw_store *store);

/* For work too long for a query, which opens a connection of its own on a thread of its own. */
const char *pw_store_connection(const pw_store *store);

/* False within 4 s of the database stopping or freezing, and while the journal cannot write. */
bool pw_store_is_available(const pw_store *store);

#endif
