/*
 * Looks up each stream that waits to be judged (origin.h). It has a thread of its own, so that no
 * frame waits for the database.
 */
#ifndef PW_SERVER_INGEST_ORIGIN_CHECKER_H
#define PW_SERVER_INGEST_ORIGIN_CHECKER_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "server/ingest/peers.h"

/* Set the first three fields, which it borrows, and leave the rest zero. */
typedef struct {
    pthread_mutex_t *lock; /* over the next three */
    const pw_peers *peers;
    const pw_ingest_context *shared;
    char *connection; /* to the database, or NULL. It may be set once, and is then the checker's. */

    pthread_t thread;
    bool started;
    atomic_bool stopping;
} pw_origin_checker;

bool pw_origin_checker_start(pw_origin_checker *checker, pw_error *error);

/* Also if it was never started. */
void pw_origin_checker_stop(pw_origin_checker *checker);

#endif
