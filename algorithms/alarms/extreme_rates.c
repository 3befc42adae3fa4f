#include "algorithms/alarms/extreme_rates.h"

#include "algorithms/alarms/limit.h"

enum {
    /* A shown rate is an average already. This is long enough for a second one to agree. */
    DELAY_MS = 2000,
    /* As long as the rhythm analysis holds a finding after its last sign. */
    SETTLE_MS = 3000,
};

pw_limits pw_profile_extreme_rates(pw_profile profile)
{
    /* The adult's are those of the PhysioNet Challenge 2015. Each pair lies 10 to 20 beats a minute
     * outside the profile's ordinary limits. */
    static const pw_limits RATES[PW_PROFILE_COUNT] = {
        [PW_PROFILE_ADULT] = {40, 140},
        [PW_PROFILE_CHILD] = {55, 180},
        [PW_PROFILE_NEONATE] = {80, 220},
    };
    return RATES[profile];
}

static bool is_beyond(pw_side side, float limit, pw_reading rate)
{
    return rate.shown &&
           pw_limit_depth(side, limit, pw_metric_round(PW_METRIC_HEART_RATE, rate.value)) > 0;
}

pw_truth pw_extreme_rate_watch_step(pw_extreme_rate_watch *watch, pw_side side, float limit,
                                    pw_truth rhythm, const pw_reading readings[PW_METRIC_COUNT],
                                    int64_t elapsed_ms)
{
    pw_reading heart = readings[PW_METRIC_HEART_RATE];
    pw_reading pulse = readings[PW_METRIC_PULSE_RATE];
    if (rhythm == PW_TRUE) {
        watch->inside_ms = 0;
        watch->pulse_deficit = side == PW_SIDE_HIGH && !is_beyond(side, limit, pulse);
        return PW_TRUE;
    }
    if (rhythm == PW_FALSE && (heart.shown || heart.reason == PW_REASON_NO_HEARTBEAT)) {
        *watch = (pw_extreme_rate_watch){.inside_ms = SETTLE_MS};
        return PW_FALSE;
    }
    pw_reading rate = heart.shown ? heart : pulse;
    bool beyond = is_beyond(side, limit, rate);
    watch->pulse_deficit &= !beyond && rhythm == PW_UNKNOWN;
    bool inside = rate.shown && !beyond && (heart.shown || !watch->pulse_deficit);
    watch->beyond_ms += beyond ? elapsed_ms : 0;
    watch->inside_ms = inside ? watch->inside_ms + elapsed_ms : 0;
    if (watch->inside_ms >= SETTLE_MS) {
        watch->beyond_ms = 0;
        return PW_FALSE;
    }
    if (watch->beyond_ms < DELAY_MS) {
        return rhythm;
    }
    return beyond ? PW_TRUE : PW_UNKNOWN;
}
