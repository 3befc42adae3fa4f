/* The inside of the local state, for local_state.c and local_state_disk.c. */
#ifndef PW_SERVER_RECORD_STORE_LOCAL_STATE_PARTS_H
#define PW_SERVER_RECORD_STORE_LOCAL_STATE_PARTS_H

#include <stdatomic.h>

#include "server/record/store/durable_queue_state.h"
#include "server/record/store/local_state.h"

struct pw_local_state {
    pthread_t thread;
    atomic_bool failing;
    _Atomic int64_t busy_since_ms; /* 0 while the thread waits */

    pw_state_file file;       /* this group is the thread's */
    const char *aside_as;     /* unless NULL, the file must first be set aside with this suffix */
    bool out_of_reach;        /* the folder has been so since the start */
    bool old_format_imported; /* its file is set aside after the next commit */

    pthread_mutex_t lock; /* guards this group */
    pthread_cond_t wake;
    json_t *entries; /* each value's JSON, as a string */
    json_t *changes; /* the same for those that the disk lacks, with null for one removed */
    pw_durable_queue queues[PW_LOCAL_QUEUE_COUNT];
    bool closing;
};

/* Reads what the last run left. A disk that fails is no error here, but in the commits to come. */
bool pw_local_state_load(pw_local_state *state, const char *folder, pw_error *error);

/* The thread, whose argument is the state. It ends once the state is closing. */
void *pw_local_state_keep(void *argument);

#endif
