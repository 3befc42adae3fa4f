#include "server/record/store/row_id.h"

#include <pthread.h>

#include "support/clock.h"
#include "support/random.h"

/*
 * An id is 41 bits of milliseconds since 2020, which last until 2089, and 12 random bits, which
 * part two servers that make an id in the same millisecond.
 */
#define EPOCH_MS INT64_C(1577836800000)
#define IDS_PER_MS 4096
/* In 2080. A later time comes of a wrong clock, and following it would use up the ids. */
#define MAX_BELIEVED_MS (INT64_C(60) * 365 * 24 * 3600 * 1000)

/*
 * Those milliseconds follow the wall clock forward and never back. While it is behind they keep
 * the pace of the monotonic clock: merely counting up would give two servers the same ids.
 */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int64_t ahead_of_monotonic_ms;
static int64_t latest_id;

/* The lock is held. */
static void advance_to(int64_t id_ms, int64_t monotonic_ms)
{
    if (id_ms < MAX_BELIEVED_MS && id_ms > monotonic_ms + ahead_of_monotonic_ms) {
        ahead_of_monotonic_ms = id_ms - monotonic_ms;
    }
}

int64_t pw_row_id_next(void)
{
    uint16_t noise;
    pw_random_bytes(&noise, sizeof noise);

    pthread_mutex_lock(&lock);
    pw_instant now = pw_now();
    advance_to(now.wall_ms - EPOCH_MS, now.monotonic_ms);
    int64_t id = (now.monotonic_ms + ahead_of_monotonic_ms) * IDS_PER_MS + noise % IDS_PER_MS;
    id = id > latest_id ? id : latest_id + 1;
    latest_id = id;
    pthread_mutex_unlock(&lock);
    return id;
}

void pw_row_id_resume_after(int64_t id)
{
    pthread_mutex_lock(&lock);
    advance_to(id / IDS_PER_MS + 1, pw_monotonic_ms());
    pthread_mutex_unlock(&lock);
}
