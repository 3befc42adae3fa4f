#include "server/record/store/timed_wait.h"

#include <time.h>

#include "support/clock.h"

void pw_timed_wait_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

void pw_timed_wait(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t duration_ms)
{
    int64_t until_ms = pw_monotonic_ms() + duration_ms;
    struct timespec until = {.tv_sec = until_ms / 1000, .tv_nsec = until_ms % 1000 * 1000000};
    pthread_cond_timedwait(condition, lock, &until);
}
