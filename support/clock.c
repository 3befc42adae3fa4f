#include "support/clock.h"

#include <time.h>

static int64_t read_ms(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t pw_wall_ms(void)
{
    return read_ms(CLOCK_REALTIME);
}

int64_t pw_monotonic_ms(void)
{
    return read_ms(CLOCK_MONOTONIC);
}

pw_instant pw_now(void)
{
    return (pw_instant){.monotonic_ms = pw_monotonic_ms(), .wall_ms = pw_wall_ms()};
}

void pw_sleep_ms(int64_t duration_ms)
{
    struct timespec duration = {duration_ms / 1000, duration_ms % 1000 * 1000000};
    nanosleep(&duration, NULL);
}
