/*
 * Finds out that the database has gone back, as after a restore, or a failover to a replica that
 * lagged. Each write and heartbeat commits together with a count in the table `journals`, and the
 * local state has the same count. A database whose count is behind has lost something.
 *
 * It belongs to the journal's thread.
 */
#ifndef PW_SERVER_RECORD_STORE_WRITE_COUNTER_H
#define PW_SERVER_RECORD_STORE_WRITE_COUNTER_H

#include "server/record/store/database.h"
#include "server/record/store/local_state.h"

typedef struct {
    pw_local_state *state;
    char id[17];
    char installation[40]; /* the database's own id; empty until it is known */
    int64_t commits;
    int64_t last_write;      /* the number of the last that the database has taken or refused */
    int64_t clock_offset_ms; /* how far the database's clock was ahead, at least, when last read */
} pw_write_counter;

typedef enum {
    PW_DATABASE_IN_STEP,
    PW_DATABASE_WENT_BACK, /* to the counter's last_write, as that now is */
    PW_DATABASE_REPLACED,  /* by that of another installation */
} pw_database_continuity;

void pw_write_counter_load(pw_write_counter *counter, pw_local_state *state);
void pw_write_counter_save(const pw_write_counter *counter);

/*
 * Commits `query`, or nothing if that is NULL, with the count moved on to `last_write`, and leaves
 * in `result` how that went, with no rows. If the database is not in step, it commits nothing, and
 * sets the counter back to where the database is.
 */
pw_database_continuity pw_write_counter_commit(pw_write_counter *counter, pw_database *database,
                                               const pw_query *query, int64_t last_write,
                                               pw_result *result);

#endif
