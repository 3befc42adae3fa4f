#include "server/record/store/write_counter.h"

#include <string.h>

#include "server/record/store/connection.h"
#include "server/record/store/sql.h"
#include "support/clock.h"
#include "support/random.h"
#include "support/text.h"

static const char KEY[] = "journal";

enum {
    /* Spares the disk a sync for each heartbeat. A count that is low raises no false alarm. */
    SAVE_EVERY_COMMITS = 10
};

void pw_write_counter_load(pw_write_counter *counter, pw_local_state *state)
{
    *counter = (pw_write_counter){.state = state};
    json_t *kept = pw_local_state_get(state, KEY);
    const char *id;
    const char *installation;
    json_int_t commits;
    json_int_t last_write;
    if (json_unpack(kept, "[s, s, I, I]", &id, &installation, &commits, &last_write) == 0) {
        pw_text_copy(counter->id, sizeof counter->id, id);
        pw_text_copy(counter->installation, sizeof counter->installation, installation);
        counter->commits = commits;
        counter->last_write = last_write;
    } else {
        pw_random_text(counter->id, sizeof counter->id);
    }
    json_decref(kept);
}

void pw_write_counter_save(const pw_write_counter *counter)
{
    pw_local_state_put(counter->state, KEY,
                       json_pack("[s, s, I, I]", counter->id, counter->installation,
                                 (json_int_t)counter->commits, (json_int_t)counter->last_write));
}

static bool run(pw_database *database, const pw_query *query, pw_result *result)
{
    pw_connection_execute(database, query, result);
    pw_result_free(result);
    return result->status == PW_RESULT_OK;
}

static bool run_named(pw_database *database, const char *name, pw_result *result)
{
    pw_query query = pw_query_named(&pw_store_sql, name);
    return run(database, &query, result);
}

/* The database read its clock at some moment since `asked_ms`, which a slow answer makes vague. */
static int64_t least_offset_ms(int64_t database_ms, int64_t asked_ms)
{
    int64_t now_ms = pw_wall_ms();
    if (database_ms > now_ms) {
        return database_ms - now_ms;
    }
    return database_ms < asked_ms ? database_ms - asked_ms : 0;
}

/* A count that is ahead is no fault: the answer to a commit can be lost, and so can a save. */
static pw_database_continuity compare(pw_write_counter *counter, const pw_result *row,
                                      int64_t asked_ms)
{
    enum {
        COMMITS,
        LAST_WRITE,
        INSTALLATION,
        NOW_MS
    };
    const char *installation = pw_result_text(row, 0, INSTALLATION);
    int64_t commits = pw_result_integer(row, 0, COMMITS);
    bool replaced = *counter->installation && strcmp(counter->installation, installation) != 0;
    bool went_back = commits < counter->commits;
    counter->clock_offset_ms = least_offset_ms(pw_result_integer(row, 0, NOW_MS), asked_ms);
    pw_text_copy(counter->installation, sizeof counter->installation, installation);
    counter->commits = commits;
    if (replaced) {
        return PW_DATABASE_REPLACED;
    }
    if (went_back) {
        counter->last_write = pw_result_integer(row, 0, LAST_WRITE);
    }
    return went_back ? PW_DATABASE_WENT_BACK : PW_DATABASE_IN_STEP;
}

static pw_database_continuity count(pw_write_counter *counter, pw_database *database,
                                    int64_t last_write, pw_result *result)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/journal_count.sql");
    pw_query_add_text(&query, counter->id);
    pw_query_add_integer(&query, last_write);
    int64_t asked_ms = pw_wall_ms();
    pw_connection_execute(database, &query, result);

    pw_database_continuity continuity = PW_DATABASE_IN_STEP;
    if (result->status == PW_RESULT_OK && result->row_count == 1) {
        continuity = compare(counter, result, asked_ms);
    } else {
        /* The write is not at fault: the tables are missing or half there, as during a restore. */
        if (result->status == PW_RESULT_OK) {
            pw_error_set(&result->error, "its tables are empty; finish restoring it");
        }
        result->status = PW_RESULT_UNAVAILABLE;
    }
    pw_result_free(result);
    return continuity;
}

pw_database_continuity pw_write_counter_commit(pw_write_counter *counter, pw_database *database,
                                               const pw_query *query, int64_t last_write,
                                               pw_result *result)
{
    if (!run_named(database, "sql/begin.sql", result)) {
        return PW_DATABASE_IN_STEP;
    }
    pw_database_continuity continuity = count(counter, database, last_write, result);
    if (continuity != PW_DATABASE_IN_STEP || result->status != PW_RESULT_OK ||
        (query != NULL && !run(database, query, result))) {
        /* If this fails the connection is lost, which rolls back too. */
        pw_error ignored;
        pw_connection_run_script(database, "ROLLBACK", &ignored);
    } else if (run_named(database, "sql/commit.sql", result)) {
        bool has_moved = last_write != counter->last_write;
        counter->last_write = last_write;
        if (++counter->commits % SAVE_EVERY_COMMITS == 0 || has_moved) {
            pw_write_counter_save(counter);
        }
    }
    return continuity;
}
