#include "server/web/accounts/hasher.h"

#include <malloc.h>
#include <string.h>

enum {
    MAX_WAITING = 32,
    LARGE_ALLOCATION = 4 * 1024 * 1024,
};

void pw_hasher_init(pw_hasher *hasher, uv_loop_t *loop)
{
    *hasher = (pw_hasher){.loop = loop};
    STAILQ_INIT(&hasher->waiting);
    /* Left to adapt, glibc would keep a hash's memory in every thread that has ever made one. */
    mallopt(M_MMAP_THRESHOLD, LARGE_ALLOCATION);
}

static void run(uv_work_t *work)
{
    pw_hash_job *job = PW_CONTAINER_OF(work, pw_hasher, work)->running;
    pw_error error;
    job->succeeded = job->makes_hash ? pw_password_hash_make(job->password, &job->hash, &error)
                                     : pw_password_matches(job->password, &job->hash);
    explicit_bzero(job->password, sizeof job->password);
}

static void start_next(pw_hasher *hasher);

static void after_run(uv_work_t *work, int status)
{
    (void)status;
    pw_hasher *hasher = PW_CONTAINER_OF(work, pw_hasher, work);
    pw_hash_job *job = hasher->running;
    hasher->running = NULL;
    start_next(hasher);
    job->done(job);
}

static void start_next(pw_hasher *hasher)
{
    if (hasher->running || STAILQ_EMPTY(&hasher->waiting)) {
        return;
    }
    hasher->running = STAILQ_FIRST(&hasher->waiting);
    STAILQ_REMOVE_HEAD(&hasher->waiting, link);
    hasher->waiting_count--;
    uv_queue_work(hasher->loop, &hasher->work, run, after_run);
}

bool pw_hasher_submit(pw_hasher *hasher, pw_hash_job *job)
{
    if (hasher->waiting_count == MAX_WAITING) {
        return false;
    }
    STAILQ_INSERT_TAIL(&hasher->waiting, job, link);
    hasher->waiting_count++;
    start_next(hasher);
    return true;
}
