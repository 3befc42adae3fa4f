/*
 * Queries run on threads, not on the loop through libpq's asynchronous calls, because those still
 * block to look up a host name, and cannot time out one host of several.
 */
#include "server/record/store/store.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "server/record/store/connection.h"
#include "server/record/store/job.h"
#include "server/record/store/journal.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"

enum {
    /* Enough that one long report does not hold up a sign-in. */
    THREAD_COUNT = 3,
    MAX_WAITING = 256,
    MAX_WAIT_MS = 4000,
    STATEMENT_TIMEOUT_MS = 5000,
};

/* A job's context. */
typedef struct {
    pw_store_callback done;
    void *context;
    int64_t start_by_ms;
    pw_result result;
} request;

struct pw_store {
    pw_local_state *state;
    pw_journal *journal;
    uv_async_t answer_ready;
    pthread_t threads[THREAD_COUNT];
    size_t thread_count;

    pthread_mutex_t lock; /* guards this group */
    pthread_cond_t wake;
    pw_job_queue waiting;
    pw_job_queue answered;
    bool closing;

    char connection[];
};

static void answer(pw_store *store, pw_job *job)
{
    pthread_mutex_lock(&store->lock);
    pw_job_queue_push(&store->answered, job);
    pthread_mutex_unlock(&store->lock);
    uv_async_send(&store->answer_ready);
}

static void execute(const pw_store *store, pw_database **database, const pw_job *job)
{
    request *asked = job->context;
    pw_result *result = &asked->result;
    if (pw_monotonic_ms() > asked->start_by_ms) {
        pw_error_set(&result->error, "the database is too busy; try again shortly");
    } else if (pw_connection_ensure(database, store->connection, STATEMENT_TIMEOUT_MS,
                                    &result->error)) {
        pw_query query = pw_job_query(job);
        pw_connection_execute(*database, &query, result);
    }
    if (result->status == PW_RESULT_FAILED) {
        pw_log(PW_LOG_ERROR, "%s", result->error.message);
    }
}

/* NULL once the store is closing and nothing waits. */
static pw_job *await_job(pw_store *store)
{
    pthread_mutex_lock(&store->lock);
    while (store->waiting.head == NULL && !store->closing) {
        pthread_cond_wait(&store->wake, &store->lock);
    }
    pw_job *job = pw_job_queue_pop(&store->waiting);
    pthread_mutex_unlock(&store->lock);
    return job;
}

static void *run(void *argument)
{
    pw_store *store = argument;
    pw_database *database = NULL;
    for (pw_job *job = await_job(store); job != NULL; job = await_job(store)) {
        execute(store, &database, job);
        answer(store, job);
    }
    pw_database_close(database);
    return NULL;
}

static void deliver_answers(uv_async_t *handle)
{
    pw_store *store = handle->data;
    pthread_mutex_lock(&store->lock);
    pw_job_queue answered = store->answered;
    store->answered = (pw_job_queue){0};
    pthread_mutex_unlock(&store->lock);

    while (answered.head != NULL) {
        pw_job *job = pw_job_queue_pop(&answered);
        request *asked = job->context;
        if (asked->done != NULL) {
            asked->done(asked->context, &asked->result);
        }
        pw_result_free(&asked->result);
        free(asked);
        free(job);
    }
}

static bool start_threads(pw_store *store, pw_error *error)
{
    for (; store->thread_count < THREAD_COUNT; store->thread_count++) {
        int status = pthread_create(&store->threads[store->thread_count], NULL, run, store);
        if (status != 0) {
            return PW_FAIL(error, "cannot start a database thread: %s", strerror(status));
        }
    }
    store->journal = pw_journal_open(store->connection, store->state, error);
    return store->journal != NULL;
}

pw_store *pw_store_open(uv_loop_t *loop, const char *connection, pw_local_state *state,
                        pw_error *error)
{
    pw_store *store = pw_allocate(sizeof *store + strlen(connection) + 1);
    if (uv_async_init(loop, &store->answer_ready, deliver_answers) != 0) {
        free(store);
        pw_error_set(error, "cannot open the store; raise the limit on open files");
        return NULL;
    }
    pthread_mutex_init(&store->lock, NULL);
    pthread_cond_init(&store->wake, NULL);
    memcpy(store->connection, connection, strlen(connection) + 1);
    store->state = state;
    store->answer_ready.data = store;
    if (!start_threads(store, error)) {
        pw_store_close(store);
        return NULL;
    }
    return store;
}

static void destroy(uv_handle_t *handle)
{
    pw_store *store = handle->data;
    pthread_cond_destroy(&store->wake);
    pthread_mutex_destroy(&store->lock);
    free(store);
}

void pw_store_close(pw_store *store)
{
    pthread_mutex_lock(&store->lock);
    store->closing = true;
    pthread_cond_broadcast(&store->wake);
    pthread_mutex_unlock(&store->lock);
    for (size_t i = 0; i < store->thread_count; i++) {
        pthread_join(store->threads[i], NULL);
    }
    /* The journal goes last, since a callback may still write to it. */
    deliver_answers(&store->answer_ready);
    pw_journal_close(store->journal);
    store->journal = NULL;
    uv_close((uv_handle_t *)&store->answer_ready, destroy);
}

static bool has_room(pw_store *store, pw_error *error)
{
    if (store->closing) {
        return PW_FAIL(error, "the server is stopping");
    }
    pthread_mutex_lock(&store->lock);
    size_t waiting = store->waiting.count;
    pthread_mutex_unlock(&store->lock);
    return waiting < MAX_WAITING ||
           PW_FAIL(error, "too many requests wait for the database; try again shortly");
}

bool pw_store_query(pw_store *store, const pw_query *query, pw_store_callback done, void *context,
                    pw_error *error)
{
    if (!has_room(store, error)) {
        return false;
    }
    pw_job *job = pw_job_create(query);
    request *asked = pw_allocate(sizeof *asked);
    *asked = (request){
        .done = done,
        .context = context,
        .start_by_ms = pw_monotonic_ms() + MAX_WAIT_MS,
        .result.status = PW_RESULT_UNAVAILABLE,
    };
    job->context = asked;

    if (pw_journal_is_cut_off(store->journal)) {
        pw_error_set(&asked->result.error, "the database cannot be reached; try again shortly");
        answer(store, job);
        return true;
    }
    pthread_mutex_lock(&store->lock);
    pw_job_queue_push(&store->waiting, job);
    pthread_cond_signal(&store->wake);
    pthread_mutex_unlock(&store->lock);
    return true;
}

void pw_store_write(pw_store *store, const pw_query *query)
{
    if (store->journal != NULL) {
        pw_journal_append(store->journal, query);
    }
}

uint64_t pw_store_loss_count(const pw_store *store)
{
    return store->journal != NULL ? pw_journal_loss_count(store->journal) : 0;
}

bool pw_store_clocks_disagree(const pw_store *store)
{
    return store->journal != NULL && pw_journal_clocks_disagree(store->journal);
}

void pw_store_probe(pw_store *store)
{
    pw_journal_probe(store->journal);
}

bool pw_store_has_caught_up(const pw_store *store)
{
    return store->journal != NULL && pw_journal_is_empty(store->journal);
}

pw_local_state *pw_store_local_state(const pw_store *store)
{
    return store->state;
}

const char *pw_store_connection(const pw_store *store)
{
    return store->connection;
}

bool pw_store_is_available(const pw_store *store)
{
    return store->journal != NULL && pw_journal_is_writing(store->journal);
}
