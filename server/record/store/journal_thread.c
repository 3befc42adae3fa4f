/* The journal's thread: hands each write to the database, and mends a database that went back. */
#include <inttypes.h>
#include <stdlib.h>

#include "server/record/store/connection.h"
#include "server/record/store/job.h"
#include "server/record/store/journal_state.h"
#include "server/record/store/migrate.h"
#include "server/record/store/sql.h"
#include "server/record/store/timed_wait.h"
#include "support/clock.h"
#include "support/log.h"

enum {
    STATEMENT_TIMEOUT_MS = 5000,
    HEARTBEAT_EVERY_MS = 1000,
    RETRY_AFTER_MS = 250,
    /* While the next write is on its way from the disk. */
    POLL_EVERY_MS = 5,
    /* Far more than NTP leaves, and little enough that the record still reads true. */
    MAX_CLOCK_OFFSET_MS = 60000,
};

typedef enum {
    SCHEMA_UNUSABLE,  /* for now, and the error says why */
    SCHEMA_UNCOUNTED, /* there is no table `journals` yet */
    SCHEMA_COUNTED,
} schema_state;

static bool migrate(pw_journal *journal, pw_error *error)
{
    pw_log(PW_LOG_WARNING, "the database has an older schema than this program: migrating it");
    pw_database *database = pw_database_open(journal->connection, error);
    bool migrated = database != NULL;
    pw_database_close(database);
    return migrated;
}

/*
 * An earlier run's writes, and the probe behind them, go in before any migration, since they were
 * written for the schema of that run. All else needs this program's schema.
 */
static schema_state prepare_schema(pw_journal *journal, int64_t number, pw_error *error)
{
    if (journal->is_migrated) {
        return SCHEMA_COUNTED;
    }
    pw_query query = pw_query_named(&pw_store_sql, "sql/journal_inspect.sql");
    pw_result row;
    if (!pw_database_run(journal->database, &query, &row, error)) {
        return SCHEMA_UNUSABLE;
    }
    bool has_schema = pw_result_flag(&row, 0, 0);
    bool counts = pw_result_flag(&row, 0, 1);
    pw_result_free(&row);

    bool went_back = has_schema && !counts && journal->counter.commits > 0;
    bool is_early =
        number != 0 && (number <= journal->last_inherited || number == journal->probe_number);
    bool is_new = number == 0 && !has_schema && !*journal->counter.installation;
    if ((is_early && !went_back) || is_new) {
        return counts ? SCHEMA_COUNTED : SCHEMA_UNCOUNTED;
    }
    if (!has_schema) {
        /* To make the tables now would spoil a restore that is about to begin. */
        pw_error_set(error, "it is empty; restore a backup into it, or restart the server to "
                            "begin a new record");
        return SCHEMA_UNUSABLE;
    }
    bool lacks;
    journal->is_migrated =
        pw_migrate_lacks_any(journal->database, &pw_store_migrations, &lacks, error) &&
        (!lacks || migrate(journal, error));
    return journal->is_migrated ? SCHEMA_COUNTED : SCHEMA_UNUSABLE;
}

static void recover(pw_journal *journal, pw_database_continuity continuity)
{
    if (continuity == PW_DATABASE_REPLACED) {
        pw_log(PW_LOG_ERROR, "the database is not the one that this server last wrote to, and "
                             "lacks the record up to now");
    } else {
        pw_log(PW_LOG_ERROR,
               "the database has gone back, as after a restore or a failover: this server's writes "
               "after number %" PRId64 " are made again as far as it has them, but samples are not",
               journal->counter.last_write);
        pw_durable_queue_rewind(journal->queue, journal->counter.last_write + 1);
        journal->last_inherited = 0;
        journal->probe_number = 0;
    }
    journal->is_migrated = false;
    pw_write_counter_save(&journal->counter);
    journal->loss_count++;
}

static void note_clock(pw_journal *journal)
{
    int64_t offset_ms = journal->counter.clock_offset_ms;
    bool disagree = llabs(offset_ms) > MAX_CLOCK_OFFSET_MS;
    if (disagree && !journal->clocks_disagree) {
        pw_log(PW_LOG_ERROR, "the database's clock is %lld s %s this server's; set the wrong one",
               llabs(offset_ms) / 1000, offset_ms > 0 ? "ahead of" : "behind");
    } else if (!disagree && journal->clocks_disagree) {
        pw_log(PW_LOG_INFO, "the clocks of the database and this server agree again");
    }
    journal->clocks_disagree = disagree;
}

static void note_outcome(pw_journal *journal, const pw_result *result)
{
    bool failing = result->status == PW_RESULT_UNAVAILABLE;
    if (failing && !journal->failing) {
        pw_log(PW_LOG_ERROR, "database unavailable, writes are held: %s", result->error.message);
    } else if (!failing && journal->failing) {
        pw_log(PW_LOG_INFO, "database available again");
    }
    if (!failing) {
        journal->worked_at_ms = pw_monotonic_ms();
    }
    journal->cut_off = journal->database == NULL || pw_connection_is_broken(journal->database);
    journal->failing = failing;
    if (failing) {
        /* Another host in the connection string may have become the one that takes writes. */
        pw_database_close(journal->database);
        journal->database = NULL;
        journal->is_migrated = false;
    }
}

/* Runs the write `number`, or a heartbeat if that is 0. False if it must be tried again. */
static bool attempt(pw_journal *journal, int64_t number, const pw_query *query, pw_result *result)
{
    *result = (pw_result){.status = PW_RESULT_UNAVAILABLE};
    schema_state schema = pw_connection_ensure(&journal->database, journal->connection,
                                               STATEMENT_TIMEOUT_MS, &result->error)
                              ? prepare_schema(journal, number, &result->error)
                              : SCHEMA_UNUSABLE;
    pw_database_continuity continuity = PW_DATABASE_IN_STEP;
    if (schema == SCHEMA_COUNTED) {
        continuity =
            pw_write_counter_commit(&journal->counter, journal->database, query,
                                    number != 0 ? number : journal->counter.last_write, result);
        note_clock(journal);
    } else if (schema == SCHEMA_UNCOUNTED && query != NULL) {
        pw_connection_execute(journal->database, query, result);
        pw_result_free(result);
    } else if (schema == SCHEMA_UNCOUNTED) {
        result->status = PW_RESULT_OK;
    }
    if (continuity != PW_DATABASE_IN_STEP) {
        recover(journal, continuity);
    }
    note_outcome(journal, result);
    return continuity == PW_DATABASE_IN_STEP && !journal->failing;
}

static void write_oldest(pw_journal *journal, int64_t number, const char *text)
{
    pw_job *job = pw_job_from_text(text);
    pw_result result = {.status = PW_RESULT_BAD_VALUE, .error = {"it cannot be read"}};
    pw_query query = job != NULL ? pw_job_query(job) : (pw_query){0};
    if (job == NULL || attempt(journal, number, &query, &result)) {
        if (result.status != PW_RESULT_OK) {
            pw_log(PW_LOG_ERROR, "the database refused %s, which is lost: %s",
                   job != NULL ? job->file.name : "a write", result.error.message);
            journal->loss_count++;
        }
        if (journal->counter.last_write != number) {
            journal->counter.last_write = number;
            pw_write_counter_save(&journal->counter);
        }
        pw_durable_queue_take(journal->queue, number);
    }
    free(job);
}

/* Waits until there is a write or a heartbeat is due. False once the thread should end. */
static bool await_work(pw_journal *journal)
{
    int64_t began_ms = pw_monotonic_ms();
    int64_t due_ms = began_ms + (journal->failing ? RETRY_AFTER_MS : HEARTBEAT_EVERY_MS);
    bool ends = false;
    pthread_mutex_lock(&journal->lock);
    for (int64_t now_ms = began_ms; now_ms < due_ms; now_ms = pw_monotonic_ms()) {
        bool is_empty = pw_journal_is_empty(journal);
        ends = journal->close_by_ms != 0 &&
               (is_empty || journal->failing || now_ms > journal->close_by_ms);
        if (ends || (!journal->failing && pw_durable_queue_peek(journal->queue, NULL) != 0)) {
            break;
        }
        pw_timed_wait(&journal->wake, &journal->lock,
                      is_empty || journal->failing ? due_ms - now_ms : POLL_EVERY_MS);
    }
    pthread_mutex_unlock(&journal->lock);
    return !ends;
}

void *pw_journal_run(void *argument)
{
    pw_journal *journal = argument;
    pw_buffer text = {0};
    while (await_work(journal)) {
        int64_t number = pw_durable_queue_peek(journal->queue, &text);
        if (number != 0) {
            write_oldest(journal, number, text.data);
        } else {
            pw_result unwanted;
            attempt(journal, 0, NULL, &unwanted);
        }
    }
    pw_buffer_free(&text);
    return NULL;
}
