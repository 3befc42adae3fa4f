#include "server/ward/service/queue.h"

#include <pthread.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

/* Each message follows a header that holds the size of both, and keeps both aligned. */
enum {
    HEADER_BYTES = alignof(max_align_t)
};

struct pw_queue {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool closed;
    size_t capacity;
    size_t used;     /* by committed messages */
    size_t reserved; /* by the message being written, at `tail` */
    size_t head;
    size_t tail;
    size_t wrap; /* where the older messages end once the newer have started again at 0; else 0 */
    alignas(max_align_t) unsigned char bytes[];
};

pw_queue *pw_queue_create(size_t capacity_bytes)
{
    pw_queue *queue = pw_allocate(sizeof *queue + capacity_bytes);
    queue->capacity = capacity_bytes;
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->changed, NULL);
    return queue;
}

void pw_queue_destroy(pw_queue *queue)
{
    if (queue != NULL) {
        pthread_cond_destroy(&queue->changed);
        pthread_mutex_destroy(&queue->lock);
        free(queue);
    }
}

static void unlock_and_wake(pw_queue *queue)
{
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_broadcast(&queue->changed);
}

void pw_queue_close(pw_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->closed = true;
    unlock_and_wake(queue);
}

/* Moves the tail to where `size` bytes are free, if there is such a place. */
static bool make_room(pw_queue *queue, size_t size)
{
    if (queue->used == 0) {
        queue->head = queue->tail = queue->wrap = 0;
    }
    if (queue->wrap != 0) {
        return queue->head - queue->tail >= size;
    }
    if (queue->capacity - queue->tail >= size) {
        return true;
    }
    if (queue->head < size) {
        return false;
    }
    queue->wrap = queue->tail;
    queue->tail = 0;
    return true;
}

static void *reserve(pw_queue *queue, size_t message_size, size_t bound)
{
    size_t size = HEADER_BYTES + (message_size + HEADER_BYTES - 1) / HEADER_BYTES * HEADER_BYTES;
    if (queue->closed || queue->used + size > bound || !make_room(queue, size)) {
        return NULL;
    }
    queue->reserved = size;
    memcpy(queue->bytes + queue->tail, &size, sizeof size);
    return queue->bytes + queue->tail + HEADER_BYTES;
}

void *pw_queue_try_reserve(pw_queue *queue, size_t size, size_t bound_bytes)
{
    pthread_mutex_lock(&queue->lock);
    void *message = reserve(queue, size, bound_bytes);
    pthread_mutex_unlock(&queue->lock);
    return message;
}

void *pw_queue_reserve(pw_queue *queue, size_t size)
{
    pthread_mutex_lock(&queue->lock);
    void *message = NULL;
    while ((message = reserve(queue, size, queue->capacity)) == NULL && !queue->closed) {
        pthread_cond_wait(&queue->changed, &queue->lock);
    }
    pthread_mutex_unlock(&queue->lock);
    return message;
}

void pw_queue_commit(pw_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->tail += queue->reserved;
    queue->used += queue->reserved;
    queue->reserved = 0;
    unlock_and_wake(queue);
}

static void *oldest(pw_queue *queue)
{
    return queue->used == 0 ? NULL : queue->bytes + queue->head + HEADER_BYTES;
}

void *pw_queue_try_peek(pw_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    void *message = oldest(queue);
    pthread_mutex_unlock(&queue->lock);
    return message;
}

void *pw_queue_peek(pw_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    /* A message that was reserved before the close is still to come. */
    while (queue->used == 0 && (!queue->closed || queue->reserved != 0)) {
        pthread_cond_wait(&queue->changed, &queue->lock);
    }
    void *message = oldest(queue);
    pthread_mutex_unlock(&queue->lock);
    return message;
}

void pw_queue_release(pw_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    size_t size = 0;
    memcpy(&size, queue->bytes + queue->head, sizeof size);
    queue->used -= size;
    queue->head += size;
    if (queue->head == queue->wrap) {
        queue->head = queue->wrap = 0;
    }
    unlock_and_wake(queue);
}
