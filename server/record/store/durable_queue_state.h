/* The inside of a durable queue, and what the local state's thread does with it. */
#ifndef PW_SERVER_RECORD_STORE_DURABLE_QUEUE_STATE_H
#define PW_SERVER_RECORD_STORE_DURABLE_QUEUE_STATE_H

#include <pthread.h>
#include <sys/queue.h>

#include "server/record/store/durable_queue.h"
#include "server/record/store/state_file.h"

enum {
    /* Some hundreds of items, so that a taker seldom catches up with the disk. */
    PW_DURABLE_READ_AHEAD_BYTES = 1 << 20
};

typedef struct pw_durable_item {
    TAILQ_ENTRY(pw_durable_item) link;
    int64_t number;
    int64_t pushed_ms;
    size_t size;
    char text[];
} pw_durable_item;

/* In order of number. */
typedef struct {
    TAILQ_HEAD(pw_durable_items, pw_durable_item) items;
    size_t bytes;
} pw_durable_list;

/*
 * The items that wait are, in order: `ahead`, those on the disk from `read_to` up to `saved_to`,
 * and those of `unsaved` from `cursor` on.
 */
struct pw_durable_queue {
    const char *name;
    int64_t keep_ms;       /* how long after its push a taken item stays on the disk */
    pthread_mutex_t *lock; /* the local state's, so that one commit is of one moment */
    pthread_cond_t *wake;

    pw_durable_list ahead;
    pw_durable_list unsaved;       /* only the local state's thread removes from it */
    pw_durable_item *next_unsaved; /* the first of those from `cursor` on, or NULL */
    int64_t cursor;                /* items from here on wait */
    int64_t taken_to;              /* the furthest that the cursor has been */
    int64_t saved_taken_to;        /* and as the disk has it */
    int64_t read_to;
    int64_t saved_to;
    int64_t next_number;
    uint64_t rewinds;
    uint64_t count;
    uint64_t bytes;
    uint64_t loss_count;
};

/* One turn of the thread's work on a queue, which it does without the lock. */
typedef struct {
    const pw_durable_item *first_unsaved; /* NULL if there is none */
    const pw_durable_item *last_unsaved;
    int64_t taken_to;
    int64_t cursor;
    bool must_advance;
    uint64_t rewinds;
    int64_t read_from; /* 0 if nothing is to be read */
    int64_t read_to;
    pw_durable_list read;
    uint64_t damaged_count;
} pw_durable_turn;

pw_durable_item *pw_durable_item_create(int64_t number, int64_t pushed_ms, const char *text);
void pw_durable_list_init(pw_durable_list *list);
void pw_durable_list_append(pw_durable_list *list, pw_durable_item *item);
pw_durable_item *pw_durable_list_shift(pw_durable_list *list); /* NULL if it is empty */
void pw_durable_list_clear(pw_durable_list *list);

/* These three are for when no other thread has the queue. */
void pw_durable_queue_init(pw_durable_queue *queue, const char *name, int64_t keep_ms,
                           pthread_mutex_t *lock, pthread_cond_t *wake);
void pw_durable_queue_load(pw_durable_queue *queue, pw_state_file *file);
void pw_durable_queue_free(pw_durable_queue *queue);

/* These need the lock. */
void pw_durable_queue_append(pw_durable_queue *queue, const char *text);
bool pw_durable_queue_needs_disk(const pw_durable_queue *queue);
void pw_durable_queue_begin_turn(const pw_durable_queue *queue, pw_durable_turn *turn);
void pw_durable_queue_end_turn(pw_durable_queue *queue, pw_durable_turn *turn, bool saved);

/* The file is gone: keeps what is in memory, to be saved in the next. Needs the lock. */
void pw_durable_queue_lose_file(pw_durable_queue *queue);

/* The middle of a turn. A failure is left in `file`. */
void pw_durable_queue_read(const pw_durable_queue *queue, pw_durable_turn *turn,
                           pw_state_file *file);
void pw_durable_queue_save(const pw_durable_queue *queue, const pw_durable_turn *turn,
                           pw_state_file *file);

#endif
