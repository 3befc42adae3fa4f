/*
 * Runs password work on the thread pool, one job at a time: each takes 19 MiB and a whole core,
 * and the beds need the rest. It lives on one loop, which must run out before it is freed.
 */
#ifndef PW_SERVER_WEB_ACCOUNTS_HASHER_H
#define PW_SERVER_WEB_ACCOUNTS_HASHER_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/queue.h>

#include <uv.h>

#include "server/web/accounts/password.h"

/* The caller owns it, and leaves it alone until `done`, by when the password has been wiped. */
typedef struct pw_hash_job {
    char password[PW_PASSWORD_SIZE];
    bool makes_hash; /* or else matches the password against it */
    pw_password_hash hash;
    bool succeeded;
    void (*done)(struct pw_hash_job *job);
    STAILQ_ENTRY(pw_hash_job) link;
} pw_hash_job;

typedef struct {
    uv_loop_t *loop;
    uv_work_t work;
    pw_hash_job *running;
    STAILQ_HEAD(, pw_hash_job) waiting;
    size_t waiting_count;
} pw_hasher;

void pw_hasher_init(pw_hasher *hasher, uv_loop_t *loop);

/* False, with no callback, if about a second of work is waiting already. */
bool pw_hasher_submit(pw_hasher *hasher, pw_hash_job *job);

#endif
