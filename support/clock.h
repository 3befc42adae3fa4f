/* The system's clocks, for the edges of a program. Everything inside is handed the time. */
#ifndef PW_SUPPORT_CLOCK_H
#define PW_SUPPORT_CLOCK_H

#include <stdint.h>

/* One instant on both clocks: the monotonic one for delays, the wall clock for dates. */
typedef struct {
    int64_t monotonic_ms;
    int64_t wall_ms;
} pw_instant;

pw_instant pw_now(void);

/* Milliseconds since 1970 in UTC. It can step, so never measure a delay with it. */
int64_t pw_wall_ms(void);

/* Milliseconds since an arbitrary start. It never steps. */
int64_t pw_monotonic_ms(void);

/* Returns early if a signal is handled. */
void pw_sleep_ms(int64_t duration_ms);

#endif
