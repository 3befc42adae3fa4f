/* The inside of the journal, for journal.c and its thread in journal_thread.c. */
#ifndef PW_SERVER_RECORD_STORE_JOURNAL_STATE_H
#define PW_SERVER_RECORD_STORE_JOURNAL_STATE_H

#include <pthread.h>
#include <stdatomic.h>

#include "server/record/store/journal.h"
#include "server/record/store/write_counter.h"

struct pw_journal {
    const char *connection;
    pw_durable_queue *queue;
    pthread_t thread;

    pw_database *database; /* this group is the thread's */
    pw_write_counter counter;
    bool is_migrated;       /* known to be so, since the last failure */
    int64_t last_inherited; /* writes up to this one are an earlier run's, for its schema */

    pthread_mutex_t lock; /* guards this group */
    pthread_cond_t wake;
    int64_t close_by_ms;    /* 0 until closing */
    uint64_t dropped_count; /* since the journal last had room */

    _Atomic int64_t probe_number;
    _Atomic uint64_t loss_count;
    atomic_bool clocks_disagree;
    atomic_bool cut_off;
    atomic_bool failing;
    _Atomic int64_t worked_at_ms;
};

/* The thread, whose argument is the journal. It ends once the journal is closing. */
void *pw_journal_run(void *argument);

#endif
