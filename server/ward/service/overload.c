#include "server/ward/service/overload.h"

enum {
    /* If only a few gateways are heard, their lateness is more likely their own network's. */
    FEWEST_ARRIVALS = 8
};

static bool are_mostly_delayed(pw_delays delays)
{
    return 2 * delays.delayed > delays.frames;
}

void pw_overload_step(pw_overload *overload, pw_delays arriving, const pw_delays *workers,
                      size_t worker_count)
{
    bool behind = arriving.frames >= FEWEST_ARRIVALS && are_mostly_delayed(arriving);
    for (size_t i = 0; i < worker_count; i++) {
        behind |= are_mostly_delayed(workers[i]);
    }
    overload->ticks_behind = behind ? overload->ticks_behind + 1 : 0;
    if (overload->ticks_behind >= PW_OVERLOAD_ONSET_TICKS) {
        overload->ticks_to_recover = PW_OVERLOAD_RECOVERY_TICKS;
    } else if (overload->ticks_to_recover > 0) {
        overload->ticks_to_recover--;
    }
}
