#include "server/record/store/batch_queue.h"

#include <stdlib.h>
#include <time.h>

#include "support/log.h"
#include "support/memory.h"

void pw_batch_queue_init(pw_batch_queue *queue, size_t max_bytes)
{
    size_t max_count = max_bytes / sizeof(pw_batch);
    *queue = (pw_batch_queue){
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .wake = PTHREAD_COND_INITIALIZER,
        .max_count = max_count > 2 ? max_count : 2,
    };
}

void pw_batch_queue_destroy(pw_batch_queue *queue)
{
    while (queue->oldest != NULL) {
        pw_batch_queue_remove_oldest(queue);
    }
    free(queue->spare);
    pthread_cond_destroy(&queue->wake);
    pthread_mutex_destroy(&queue->lock);
}

/* Adds an empty batch at the end, if there is room. The lock is held. */
static bool grow(pw_batch_queue *queue)
{
    if (queue->count >= queue->max_count) {
        if (!queue->overflowing) {
            pw_log(PW_LOG_WARNING, "no room for more samples: gateways keep them for now");
        }
        queue->overflowing = true;
        return false;
    }
    pw_batch *batch = queue->spare != NULL ? queue->spare : pw_allocate(sizeof *batch);
    queue->spare = NULL;
    pw_batch_clear(batch);
    if (queue->newest == NULL) {
        queue->oldest = batch;
    } else {
        queue->newest->next = batch;
        pthread_cond_signal(&queue->wake);
    }
    queue->newest = batch;
    queue->newest_sealed = false;
    queue->count++;
    return true;
}

static bool is_open(const pw_batch_queue *queue)
{
    return queue->newest != NULL && !queue->newest_sealed;
}

bool pw_batch_queue_add_trend(pw_batch_queue *queue, const pw_trend_row *row)
{
    pthread_mutex_lock(&queue->lock);
    bool added = (is_open(queue) && pw_batch_add_trend(queue->newest, row)) ||
                 (grow(queue) && pw_batch_add_trend(queue->newest, row));
    pthread_mutex_unlock(&queue->lock);
    return added;
}

bool pw_batch_queue_add_chunk(pw_batch_queue *queue, const pw_chunk_row *row)
{
    pthread_mutex_lock(&queue->lock);
    bool added = (is_open(queue) && pw_batch_add_chunk(queue->newest, row)) ||
                 (grow(queue) && pw_batch_add_chunk(queue->newest, row));
    pthread_mutex_unlock(&queue->lock);
    return added;
}

bool pw_batch_queue_is_overflowing(pw_batch_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    bool overflowing = queue->overflowing && queue->count > 0;
    pthread_mutex_unlock(&queue->lock);
    return overflowing;
}

void pw_batch_queue_finish(pw_batch_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->finished = true;
    pthread_cond_signal(&queue->wake);
    pthread_mutex_unlock(&queue->lock);
}

size_t pw_batch_queue_await(pw_batch_queue *queue, int64_t deadline_ms, bool *finished)
{
    struct timespec deadline = {deadline_ms / 1000, deadline_ms % 1000 * 1000000};
    pthread_mutex_lock(&queue->lock);
    int status = 0;
    while (status == 0 && queue->count < 2 && !queue->finished) {
        status = pthread_cond_clockwait(&queue->wake, &queue->lock, CLOCK_MONOTONIC, &deadline);
    }
    size_t count = queue->count;
    *finished = queue->finished;
    pthread_mutex_unlock(&queue->lock);
    return count;
}

const pw_batch *pw_batch_queue_oldest(pw_batch_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    const pw_batch *batch = queue->oldest;
    if (batch == queue->newest) {
        queue->newest_sealed = true;
    }
    pthread_mutex_unlock(&queue->lock);
    return batch;
}

void pw_batch_queue_remove_oldest(pw_batch_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    pw_batch *batch = queue->oldest;
    queue->oldest = batch->next;
    if (--queue->count == 0) {
        queue->newest = NULL;
    }
    queue->overflowing = queue->overflowing && queue->count > 1;
    free(queue->spare);
    queue->spare = batch;
    pthread_mutex_unlock(&queue->lock);
}
