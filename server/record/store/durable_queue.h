/*
 * Texts, first in and first out, that outlast a stop or a kill. The queues are part of the local
 * state, whose thread saves what is pushed and reads ahead of what is taken. So no call waits for
 * the disk, and only the two ends of a long queue are in memory.
 *
 * An item that was taken just before a kill may be there again after it. Any thread may push, and
 * one at a time may take.
 */
#ifndef PW_SERVER_RECORD_STORE_DURABLE_QUEUE_H
#define PW_SERVER_RECORD_STORE_DURABLE_QUEUE_H

#include <stdbool.h>
#include <stdint.h>

#include "support/buffer.h"

typedef struct pw_durable_queue pw_durable_queue;

typedef struct {
    uint64_t count; /* these two are of the items that have never been taken */
    uint64_t bytes;
    int64_t last_number; /* of the latest item pushed, in this run or before */
    uint64_t loss_count; /* of the times that items were lost with a damaged or unread file */
    bool is_empty;
    bool is_saved; /* the disk has every item that waits */
} pw_durable_queue_status;

/* Copies the text. False if too much waits in memory for a disk that is failing. */
bool pw_durable_queue_push(pw_durable_queue *queue, const char *text)
    __attribute__((warn_unused_result));

/*
 * Returns the number of the oldest item, and puts its text in `text` unless that is NULL. Numbers
 * rise from 1. Returns 0 if the queue is empty, or that item is still being read from the disk.
 */
int64_t pw_durable_queue_peek(pw_durable_queue *queue, pw_buffer *text);

/* Takes the item, if it is still the oldest. */
void pw_durable_queue_take(pw_durable_queue *queue, int64_t number);

/* Has the taken items from `number` on wait again, as far as the queue has kept them. */
void pw_durable_queue_rewind(pw_durable_queue *queue, int64_t number);

pw_durable_queue_status pw_durable_queue_look(pw_durable_queue *queue);

#endif
