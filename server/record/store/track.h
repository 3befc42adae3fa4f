/* The recorder's side of its tracks. recorder.h has their users' side. */
#ifndef PW_SERVER_RECORD_STORE_TRACK_H
#define PW_SERVER_RECORD_STORE_TRACK_H

#include <pthread.h>
#include <sys/queue.h>

#include "server/record/store/batch_queue.h"
#include "server/record/store/recorder.h"

/* Locks are taken in this order: the set's, a track's, the queue's. */
typedef struct {
    pw_batch_queue *queue;
    void (*on_dropped)(void *context, const pw_stored_run *run);
    void *context;
    pthread_mutex_t lock;
    LIST_HEAD(, pw_track) tracks;
} pw_track_set;

pw_track *pw_track_set_add(pw_track_set *set, const char *gateway_id, uint64_t boot_id,
                           const pw_layout *layout);

/* Marks an admission's open chunks for the next sweep. */
void pw_track_set_want(pw_track_set *set, int64_t admission_id);

/* Queues the chunks that are old enough or wanted, or whose frames have stopped coming. */
void pw_track_set_sweep(pw_track_set *set);

#endif
