#include "server/record/store/journal.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <uv.h>

#include "server/record/store/connection.h"
#include "server/record/store/job.h"
#include "server/record/store/sql.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"

#define KEY_PREFIX "write "

enum {
    /* An alarm's whole life is about 5 KB, so this is hours of an outage in a large hospital. */
    MAX_BYTES = 64 * 1024 * 1024,
    STATEMENT_TIMEOUT_MS = 5000,
    PING_EVERY_MS = 1000,
    RETRY_AFTER_MS = 250,
    /* Leaves a second of the five in which a fault must reach the screens. */
    STALE_AFTER_MS = 4000,
    CLOSE_WITHIN_MS = 5000,
    MAX_CLOCK_OFFSET_MS = 60000,
    NS_PER_MS = 1000000,
};

struct pw_journal {
    const char *connection;
    pw_local_state *locker;
    pw_database *database;
    uv_thread_t thread;

    uv_mutex_t lock; /* guards this group */
    uv_cond_t wake;
    pw_job_queue queue; /* a job stays at the head until it is done with */
    uint64_t last_number;
    bool overflowing;
    int64_t close_by_ms; /* 0 until closing */

    _Atomic uint64_t loss_count;
    atomic_bool clocks_disagree;
    atomic_bool cut_off;
    atomic_bool failing;
    _Atomic int64_t worked_at_ms;
};

/* Takes over `json`. NULL removes the job. */
static void put_in_locker(pw_journal *journal, const pw_job *job, json_t *json)
{
    char key[32];
    snprintf(key, sizeof key, KEY_PREFIX "%" PRIu64, job->number);
    pw_local_state_put(journal->locker, key, json);
}

static void take_from_locker(pw_journal *journal)
{
    json_t *writes = pw_local_state_get_all(journal->locker, KEY_PREFIX);
    const char *key;
    json_t *json;
    json_object_foreach (writes, key, json) {
        pw_job *job = pw_job_from_json(json);
        if (job != NULL) {
            job->number = journal->last_number = strtoull(key + strlen(KEY_PREFIX), NULL, 10);
            pw_job_queue_push(&journal->queue, job);
        }
    }
    json_decref(writes);
    if (journal->queue.count > 0) {
        pw_log(PW_LOG_INFO, "%zu writes are left from the last run", journal->queue.count);
    }
}

static void free_jobs(pw_journal *journal)
{
    while (journal->queue.head != NULL) {
        free(pw_job_queue_pop(&journal->queue));
    }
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
}

/* Runs the job, or a ping if there is none. False if it should be tried again. */
static bool attempt(pw_journal *journal, const pw_job *job)
{
    pw_query query =
        job != NULL ? pw_job_query(job) : pw_query_named(&pw_store_sql, "sql/ping.sql");
    pw_result result = {.status = PW_RESULT_UNAVAILABLE};
    if (pw_connection_ensure(&journal->database, journal->connection, STATEMENT_TIMEOUT_MS,
                             &result.error)) {
        pw_connection_execute(journal->database, &query, &result);
        if (job == NULL && result.status == PW_RESULT_OK) {
            journal->clocks_disagree =
                llabs(pw_result_integer(&result, 0, 0) - pw_wall_ms()) > MAX_CLOCK_OFFSET_MS;
        }
        pw_result_free(&result);
    }
    note_outcome(journal, &result);

    if (result.status == PW_RESULT_UNAVAILABLE) {
        /* Another host in the connection string may have become the one that takes writes. */
        pw_database_close(journal->database);
        journal->database = NULL;
        return false;
    }
    if (result.status != PW_RESULT_OK) {
        pw_log(PW_LOG_ERROR, "the database refused %s, which is skipped: %s", query.file->name,
               result.error.message);
        journal->loss_count++;
    }
    return true;
}

/* Returns the oldest job, after a wait if there is none. */
static pw_job *await_job(pw_journal *journal, int64_t *close_by_ms)
{
    uv_mutex_lock(&journal->lock);
    if (journal->queue.head == NULL && journal->close_by_ms == 0 && !journal->failing) {
        uv_cond_timedwait(&journal->wake, &journal->lock, (uint64_t)PING_EVERY_MS * NS_PER_MS);
    }
    pw_job *job = journal->queue.head;
    *close_by_ms = journal->close_by_ms;
    uv_mutex_unlock(&journal->lock);
    return job;
}

static void remove_oldest(pw_journal *journal)
{
    uv_mutex_lock(&journal->lock);
    pw_job *job = pw_job_queue_pop(&journal->queue);
    put_in_locker(journal, job, NULL);
    free(job);
    journal->overflowing = journal->overflowing && journal->queue.head != NULL;
    uv_mutex_unlock(&journal->lock);
}

static void run(void *argument)
{
    pw_journal *journal = argument;
    for (;;) {
        int64_t close_by_ms;
        const pw_job *job = await_job(journal, &close_by_ms);
        bool closing = close_by_ms != 0;
        if (closing && (job == NULL || pw_monotonic_ms() > close_by_ms)) {
            return;
        }
        if (!attempt(journal, job)) {
            if (closing) {
                return;
            }
            pw_sleep_ms(RETRY_AFTER_MS);
        } else if (job != NULL) {
            remove_oldest(journal);
        }
    }
}

pw_journal *pw_journal_open(const char *connection, pw_local_state *locker, pw_error *error)
{
    pw_journal *journal = pw_allocate(sizeof *journal);
    journal->connection = connection;
    journal->locker = locker;
    journal->worked_at_ms = pw_monotonic_ms();
    take_from_locker(journal);
    if (uv_mutex_init(&journal->lock) != 0 || uv_cond_init(&journal->wake) != 0 ||
        uv_thread_create(&journal->thread, run, journal) != 0) {
        free_jobs(journal);
        free(journal);
        pw_error_set(error, "cannot start the journal; raise the limit on threads");
        return NULL;
    }
    return journal;
}

void pw_journal_close(pw_journal *journal)
{
    if (journal == NULL) {
        return;
    }
    uv_mutex_lock(&journal->lock);
    journal->close_by_ms = pw_monotonic_ms() + CLOSE_WITHIN_MS;
    uv_cond_signal(&journal->wake);
    uv_mutex_unlock(&journal->lock);
    uv_thread_join(&journal->thread);

    if (journal->queue.count > 0) {
        pw_log(PW_LOG_WARNING, "stopping with %zu writes that the next start must store",
               journal->queue.count);
    }
    free_jobs(journal);
    pw_database_close(journal->database);
    uv_cond_destroy(&journal->wake);
    uv_mutex_destroy(&journal->lock);
    free(journal);
}

void pw_journal_append(pw_journal *journal, const pw_query *query)
{
    pw_job *job = pw_job_create(query);

    uv_mutex_lock(&journal->lock);
    bool fits = journal->queue.bytes + job->size <= MAX_BYTES;
    bool first_refusal = !fits && !journal->overflowing;
    if (fits) {
        job->number = ++journal->last_number;
        put_in_locker(journal, job, pw_job_to_json(job));
        pw_job_queue_push(&journal->queue, job);
        uv_cond_signal(&journal->wake);
    } else {
        journal->overflowing = true;
        journal->loss_count++;
        free(job);
    }
    uv_mutex_unlock(&journal->lock);

    if (first_refusal) {
        pw_log(PW_LOG_ERROR, "the journal is full: new writes are lost until the database is back");
    }
}

uint64_t pw_journal_loss_count(pw_journal *journal)
{
    return journal->loss_count;
}

bool pw_journal_clocks_disagree(pw_journal *journal)
{
    return journal->clocks_disagree;
}

bool pw_journal_is_empty(pw_journal *journal)
{
    uv_mutex_lock(&journal->lock);
    bool empty = journal->queue.head == NULL;
    uv_mutex_unlock(&journal->lock);
    return empty;
}

bool pw_journal_is_cut_off(pw_journal *journal)
{
    return journal->cut_off;
}

bool pw_journal_is_writing(pw_journal *journal)
{
    return !journal->failing && pw_monotonic_ms() - journal->worked_at_ms < STALE_AFTER_MS;
}
