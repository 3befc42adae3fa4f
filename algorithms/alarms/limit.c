#include "algorithms/alarms/limit.h"

#include <math.h>

enum {
    /* The delay of a value that is barely beyond its limit, and of one that is far beyond it. */
    LONGEST_DELAY_MS = 30000,
    SHORTEST_DELAY_MS = 5000,
    /* A value back inside the limit takes this long to earn a whole delay again. */
    FORGET_MS = 120000,
    /* How long a value must stay well inside to end the alarm, or merely inside. */
    SETTLE_MS = 3000,
    SETTLE_NEAR_LIMIT_MS = 15000,
    /* A withheld value is no recovery. Its alarm stands for this long, and then latches. */
    UNKNOWN_MS = 60000,
};

/* Depths, as parts of the limit, so that they suit any metric. */
static const float STEP_OF_LIMIT = 0.05F;       /* at this depth the delay is halved */
static const float HYSTERESIS_OF_LIMIT = 0.02F; /* this far inside is well inside */

/* Near a small limit, such as 8 breaths a minute, one count is only noise. */
static const float LEAST_STEP = 2;

/* SpO₂ falls off the oxygen curve's shoulder: this far under its limit there is no time to wait. */
static const float DESATURATION_DEPTH = 10;

float pw_limit_step(float limit)
{
    return fmaxf(STEP_OF_LIMIT * fabsf(limit), LEAST_STEP);
}

static float delay_ms(float depth, float limit)
{
    float steps = depth / pw_limit_step(limit);
    return fmaxf(LONGEST_DELAY_MS / (1 + steps * steps), SHORTEST_DELAY_MS);
}

static pw_limit_verdict step_beyond(pw_limit_watch *watch, const pw_alarm_info *alarm, float limit,
                                    float depth, int64_t elapsed_ms)
{
    watch->settled_ms = 0;
    if (alarm->metric == PW_METRIC_SPO2 && alarm->side == PW_SIDE_LOW &&
        depth > DESATURATION_DEPTH) {
        watch->burden = 1;
        return PW_LIMIT_CRITICAL;
    }
    watch->burden = fminf(watch->burden + (float)elapsed_ms / delay_ms(depth, limit), 1);
    return watch->burden >= 1 ? PW_LIMIT_BREACHED : PW_LIMIT_UNDECIDED;
}

static pw_limit_verdict step_inside(pw_limit_watch *watch, float limit, float margin,
                                    int64_t elapsed_ms)
{
    watch->burden = fmaxf(watch->burden - (float)elapsed_ms / FORGET_MS, 0);
    watch->settled_ms += elapsed_ms;
    bool well_inside = margin >= HYSTERESIS_OF_LIMIT * fabsf(limit);
    int64_t needed_ms = well_inside ? SETTLE_MS : SETTLE_NEAR_LIMIT_MS;
    return watch->settled_ms >= needed_ms ? PW_LIMIT_CLEAR : PW_LIMIT_UNDECIDED;
}

/* Withheld for a cause that has an alarm of its own, which says more than the limit's could. */
static bool is_explained(pw_reason reason)
{
    return reason == PW_REASON_PROBE_OFF || reason == PW_REASON_LEADS_OFF ||
           reason == PW_REASON_CHANNELS_SWAPPED || reason == PW_REASON_WRONG_RATE;
}

static pw_limit_verdict step_withheld(pw_limit_watch *watch, pw_reason reason, int64_t elapsed_ms)
{
    watch->settled_ms = 0;
    watch->unknown_ms += elapsed_ms;
    if (is_explained(reason) || watch->unknown_ms >= UNKNOWN_MS) {
        watch->burden = 0;
        return is_explained(reason) ? PW_LIMIT_EXPLAINED : PW_LIMIT_UNKNOWN;
    }
    return PW_LIMIT_UNDECIDED;
}

pw_limit_verdict pw_limit_watch_step(pw_limit_watch *watch, const pw_alarm_info *alarm, float limit,
                                     pw_reading reading, int64_t elapsed_ms)
{
    if (isnan(limit)) {
        *watch = (pw_limit_watch){0};
        return PW_LIMIT_CLEAR;
    }
    if (!reading.shown) {
        return step_withheld(watch, reading.reason, elapsed_ms);
    }
    watch->unknown_ms = 0;
    float value = pw_metric_round(alarm->metric, reading.value);
    float depth = alarm->side == PW_SIDE_LOW ? limit - value : value - limit;
    return depth > 0 ? step_beyond(watch, alarm, limit, depth, elapsed_ms)
                     : step_inside(watch, limit, -depth, elapsed_ms);
}
