/*
 * A bounded queue of messages of any size, from one thread at a time to one other.
 *
 * Messages are written and read where they lie, so passing one allocates and copies nothing. An
 * empty queue starts again at its first byte, so one that keeps up touches little of its memory.
 */
#ifndef PW_SERVER_WARD_SERVICE_QUEUE_H
#define PW_SERVER_WARD_SERVICE_QUEUE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct pw_queue pw_queue;

pw_queue *pw_queue_create(size_t capacity_bytes);
void pw_queue_destroy(pw_queue *queue);

/* Refuses new messages from now on, and wakes whoever waits. What is queued can still be read. */
void pw_queue_close(pw_queue *queue);

/*
 * Room for one message, to be filled and then committed. NULL if the queue is closed, or has no
 * room, or would hold more than `bound_bytes`.
 */
void *pw_queue_try_reserve(pw_queue *queue, size_t size, size_t bound_bytes);

/* Waits for room. NULL only once the queue is closed. */
void *pw_queue_reserve(pw_queue *queue, size_t size);

void pw_queue_commit(pw_queue *queue);

/* The oldest message, to be read and then released. NULL if there is none. */
void *pw_queue_try_peek(pw_queue *queue);

/* Waits for a message. NULL only once the queue is closed and empty. */
void *pw_queue_peek(pw_queue *queue);

void pw_queue_release(pw_queue *queue);

#endif
