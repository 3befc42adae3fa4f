#include <inttypes.h>
#include <stdlib.h>

#include "server/record/store/job.h"
#include "server/record/store/journal_state.h"
#include "server/record/store/sql.h"
#include "server/record/store/timed_wait.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"

/* An alarm's whole life is about 5 KB, so this is weeks of an outage in a large hospital. */
#define MAX_BYTES (UINT64_C(4) << 30)

enum {
    /* Leaves a second of the five in which a fault must reach the screens. */
    STALE_AFTER_MS = 4000,
    CLOSE_WITHIN_MS = 5000,
};

static void destroy(pw_journal *journal)
{
    pw_database_close(journal->database);
    pthread_cond_destroy(&journal->wake);
    pthread_mutex_destroy(&journal->lock);
    free(journal);
}

pw_journal *pw_journal_open(const char *connection, pw_local_state *state, pw_error *error)
{
    pw_journal *journal = pw_allocate(sizeof *journal);
    journal->connection = connection;
    journal->queue = pw_local_state_queue(state, PW_QUEUE_JOURNAL);
    journal->worked_at_ms = pw_monotonic_ms();
    pthread_mutex_init(&journal->lock, NULL);
    pw_timed_wait_init(&journal->wake);

    pw_durable_queue_status left = pw_durable_queue_look(journal->queue);
    if (left.count > 0) {
        pw_log(PW_LOG_INFO, "%" PRIu64 " writes are left from the last run", left.count);
    }
    journal->last_inherited = left.last_number;
    pw_write_counter_load(&journal->counter, state);
    if (*journal->counter.installation) {
        /* The last run may have stopped in the middle of making its writes again. */
        pw_durable_queue_rewind(journal->queue, journal->counter.last_write + 1);
    }
    if (pthread_create(&journal->thread, NULL, pw_journal_run, journal) != 0) {
        destroy(journal);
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
    pthread_mutex_lock(&journal->lock);
    journal->close_by_ms = pw_monotonic_ms() + CLOSE_WITHIN_MS;
    pthread_cond_signal(&journal->wake);
    pthread_mutex_unlock(&journal->lock);
    pthread_join(journal->thread, NULL);

    pw_write_counter_save(&journal->counter);
    uint64_t left = pw_durable_queue_look(journal->queue).count;
    if (left > 0) {
        pw_log(PW_LOG_WARNING, "stopping with %" PRIu64 " writes that the next start must store",
               left);
    }
    destroy(journal);
}

/* Needs the lock. Only the first of a run of drops is logged, and their number at its end. */
static void enqueue(pw_journal *journal, const pw_query *query)
{
    char *text = pw_query_to_text(query);
    if (text == NULL) {
        pw_log(PW_LOG_ERROR, "a write is lost: %s has a value that is not UTF-8",
               query->file->name);
        journal->loss_count++;
        return;
    }
    bool has_room = pw_durable_queue_look(journal->queue).bytes < MAX_BYTES;
    if (!has_room || !pw_durable_queue_push(journal->queue, text)) {
        if (journal->dropped_count++ == 0) {
            pw_log(PW_LOG_ERROR, "the journal is full, and new writes are lost: %s",
                   has_room ? "neither the database nor this server's disk takes them"
                            : "the database has been away for too long");
        }
        journal->loss_count++;
    } else if (journal->dropped_count > 0) {
        pw_log(PW_LOG_ERROR, "the journal has room again, after losing %" PRIu64 " writes",
               journal->dropped_count);
        journal->dropped_count = 0;
    }
    free(text);
    pthread_cond_signal(&journal->wake);
}

void pw_journal_append(pw_journal *journal, const pw_query *query)
{
    pthread_mutex_lock(&journal->lock);
    enqueue(journal, query);
    pthread_mutex_unlock(&journal->lock);
}

void pw_journal_probe(pw_journal *journal)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/probe.sql");
    pthread_mutex_lock(&journal->lock);
    journal->probe_number = pw_durable_queue_look(journal->queue).last_number + 1;
    enqueue(journal, &query);
    pthread_mutex_unlock(&journal->lock);
}

uint64_t pw_journal_loss_count(pw_journal *journal)
{
    return journal->loss_count + pw_durable_queue_look(journal->queue).loss_count;
}

bool pw_journal_clocks_disagree(pw_journal *journal)
{
    return journal->clocks_disagree;
}

bool pw_journal_is_empty(pw_journal *journal)
{
    return pw_durable_queue_look(journal->queue).is_empty;
}

bool pw_journal_is_cut_off(pw_journal *journal)
{
    return journal->cut_off;
}

bool pw_journal_is_writing(pw_journal *journal)
{
    return !journal->failing && pw_monotonic_ms() - journal->worked_at_ms < STALE_AFTER_MS;
}
