#include "server/record/store/row_id.h"

#include <stdatomic.h>

#include "support/clock.h"
#include "support/random.h"

/*
 * An id is 41 bits of milliseconds since 2020, which last until 2089, and 12 random bits, which
 * part two servers that make an id in the same millisecond.
 */
#define EPOCH_MS INT64_C(1577836800000)
#define IDS_PER_MS 4096

int64_t pw_row_id_next(void)
{
    static _Atomic int64_t latest;

    uint16_t noise;
    pw_random_bytes(&noise, sizeof noise);
    int64_t fresh = (pw_wall_ms() - EPOCH_MS) * IDS_PER_MS + noise % IDS_PER_MS;

    int64_t previous = atomic_load(&latest);
    int64_t id;
    do {
        id = fresh > previous ? fresh : previous + 1;
    } while (!atomic_compare_exchange_weak(&latest, &previous, id));
    return id;
}
