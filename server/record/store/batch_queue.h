/*
 * The batches that wait for the database, oldest first. Any thread adds rows, and one takes
 * batches. Rows keep their order, so a chunk is never committed before its trends.
 */
#ifndef PW_SERVER_RECORD_STORE_BATCH_QUEUE_H
#define PW_SERVER_RECORD_STORE_BATCH_QUEUE_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

#include "server/record/store/batch.h"

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t wake;
    pw_batch *oldest;
    pw_batch *newest;
    bool newest_sealed; /* it is being written, and takes no more rows */
    pw_batch *spare;    /* kept, so that a steady flow allocates nothing */
    size_t count;
    size_t max_count;
    bool overflowing;
    bool finished;
} pw_batch_queue;

/* It holds at least two batches: one to write and one to fill. */
void pw_batch_queue_init(pw_batch_queue *queue, size_t max_bytes);
void pw_batch_queue_destroy(pw_batch_queue *queue);

/* Each is false if the queue is full. */
bool pw_batch_queue_add_trend(pw_batch_queue *queue, const pw_trend_row *row);
bool pw_batch_queue_add_chunk(pw_batch_queue *queue, const pw_chunk_row *row);

/* True from a refusal until the queue has drained, so that no row is packed in vain. */
bool pw_batch_queue_is_overflowing(pw_batch_queue *queue);

/* Says that no more rows will come. */
void pw_batch_queue_finish(pw_batch_queue *queue);

/*
 * Waits until a batch has filled, the queue is finished or pw_monotonic_ms reaches the deadline.
 * Returns how many batches there are.
 */
size_t pw_batch_queue_await(pw_batch_queue *queue, int64_t deadline_ms, bool *finished);

/* The oldest batch, which there must be. It stays, and stays the same, until it is removed. */
const pw_batch *pw_batch_queue_oldest(pw_batch_queue *queue);
void pw_batch_queue_remove_oldest(pw_batch_queue *queue);

#endif
