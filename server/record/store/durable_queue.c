/* A durable queue as its users see it, all in memory. durable_queue_disk.c has the rest. */
#include <stdlib.h>
#include <string.h>

#include "server/record/store/durable_queue_state.h"
#include "support/clock.h"
#include "support/memory.h"

enum {
    /* An alarm's whole life is about 5 KB of writes, so this rides out hours of a full disk. */
    MAX_UNSAVED_BYTES = 64 << 20
};

pw_durable_item *pw_durable_item_create(int64_t number, int64_t pushed_ms, const char *text)
{
    size_t size = strlen(text);
    pw_durable_item *item = pw_allocate(sizeof *item + size + 1);
    *item = (pw_durable_item){.number = number, .pushed_ms = pushed_ms, .size = size};
    memcpy(item->text, text, size + 1);
    return item;
}

void pw_durable_list_init(pw_durable_list *list)
{
    TAILQ_INIT(&list->items);
    list->bytes = 0;
}

void pw_durable_list_append(pw_durable_list *list, pw_durable_item *item)
{
    TAILQ_INSERT_TAIL(&list->items, item, link);
    list->bytes += item->size;
}

pw_durable_item *pw_durable_list_shift(pw_durable_list *list)
{
    pw_durable_item *item = TAILQ_FIRST(&list->items);
    if (item != NULL) {
        TAILQ_REMOVE(&list->items, item, link);
        list->bytes -= item->size;
    }
    return item;
}

void pw_durable_list_clear(pw_durable_list *list)
{
    for (pw_durable_item *item = TAILQ_FIRST(&list->items), *next; item != NULL; item = next) {
        next = TAILQ_NEXT(item, link);
        free(item);
    }
    pw_durable_list_init(list);
}

void pw_durable_queue_init(pw_durable_queue *queue, const char *name, int64_t keep_ms,
                           pthread_mutex_t *lock, pthread_cond_t *wake)
{
    *queue = (pw_durable_queue){.name = name, .keep_ms = keep_ms, .lock = lock, .wake = wake};
    queue->cursor = queue->taken_to = queue->saved_taken_to = 1;
    queue->read_to = queue->saved_to = queue->next_number = 1;
    pw_durable_list_init(&queue->ahead);
    pw_durable_list_init(&queue->unsaved);
}

void pw_durable_queue_free(pw_durable_queue *queue)
{
    pw_durable_list_clear(&queue->ahead);
    pw_durable_list_clear(&queue->unsaved);
}

void pw_durable_queue_append(pw_durable_queue *queue, const char *text)
{
    pw_durable_item *item = pw_durable_item_create(queue->next_number++, pw_wall_ms(), text);
    pw_durable_list_append(&queue->unsaved, item);
    if (queue->next_unsaved == NULL) {
        queue->next_unsaved = item;
    }
    queue->count++;
    queue->bytes += item->size;
}

bool pw_durable_queue_push(pw_durable_queue *queue, const char *text)
{
    pthread_mutex_lock(queue->lock);
    bool fits = queue->unsaved.bytes + strlen(text) <= MAX_UNSAVED_BYTES;
    if (fits) {
        pw_durable_queue_append(queue, text);
        pthread_cond_signal(queue->wake);
    }
    pthread_mutex_unlock(queue->lock);
    return fits;
}

static bool has_unread(const pw_durable_queue *queue)
{
    return queue->read_to < queue->saved_to;
}

static pw_durable_item *oldest(const pw_durable_queue *queue)
{
    if (!TAILQ_EMPTY(&queue->ahead.items)) {
        return TAILQ_FIRST(&queue->ahead.items);
    }
    return has_unread(queue) ? NULL : queue->next_unsaved;
}

int64_t pw_durable_queue_peek(pw_durable_queue *queue, pw_buffer *text)
{
    pthread_mutex_lock(queue->lock);
    const pw_durable_item *item = oldest(queue);
    int64_t number = item != NULL ? item->number : 0;
    if (item != NULL && text != NULL) {
        pw_buffer_clear(text);
        pw_buffer_append(text, item->text, item->size);
    }
    pthread_mutex_unlock(queue->lock);
    return number;
}

void pw_durable_queue_take(pw_durable_queue *queue, int64_t number)
{
    pthread_mutex_lock(queue->lock);
    pw_durable_item *item = oldest(queue);
    if (item != NULL && item->number == number) {
        queue->cursor = number + 1;
        if (number >= queue->taken_to) {
            queue->taken_to = queue->cursor;
            queue->count--;
            queue->bytes -= item->size;
        }
        if (item == queue->next_unsaved) {
            queue->next_unsaved = TAILQ_NEXT(item, link);
        } else {
            free(pw_durable_list_shift(&queue->ahead));
        }
        pthread_cond_signal(queue->wake);
    }
    pthread_mutex_unlock(queue->lock);
}

void pw_durable_queue_rewind(pw_durable_queue *queue, int64_t number)
{
    pthread_mutex_lock(queue->lock);
    if (number < queue->cursor) {
        queue->rewinds++;
        queue->cursor = number;
        queue->read_to = number < queue->saved_to ? number : queue->saved_to;
        pw_durable_list_clear(&queue->ahead);
        pw_durable_item *item = TAILQ_FIRST(&queue->unsaved.items);
        while (item != NULL && item->number < number) {
            item = TAILQ_NEXT(item, link);
        }
        queue->next_unsaved = item;
        pthread_cond_signal(queue->wake);
    }
    pthread_mutex_unlock(queue->lock);
}

pw_durable_queue_status pw_durable_queue_look(pw_durable_queue *queue)
{
    pthread_mutex_lock(queue->lock);
    pw_durable_queue_status status = {
        .count = queue->count,
        .bytes = queue->bytes,
        .last_number = queue->next_number - 1,
        .loss_count = queue->loss_count,
        .is_empty = oldest(queue) == NULL && !has_unread(queue),
        .is_saved = queue->next_unsaved == NULL,
    };
    pthread_mutex_unlock(queue->lock);
    return status;
}
