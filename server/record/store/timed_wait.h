/* Waiting on a condition variable for a time that no step of the wall clock can stretch. */
#ifndef PW_SERVER_RECORD_STORE_TIMED_WAIT_H
#define PW_SERVER_RECORD_STORE_TIMED_WAIT_H

#include <pthread.h>
#include <stdint.h>

void pw_timed_wait_init(pthread_cond_t *condition);

/* Like any wait on a condition variable, it may end early. */
void pw_timed_wait(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t duration_ms);

#endif
