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

static pw_limit_verdict step_beyond(pw_limit_watch *watch, float limit, float depth,
                                    bool is_critical, int64_t elapsed_ms)
{
    watch->settled_ms = 0;
    watch->burden =
        is_critical ? 1 : fminf(watch->burden + (float)elapsed_ms / delay_ms(depth, limit), 1);
    if (watch->burden < 1) {
        return PW_LIMIT_UNDECIDED;
    }
    watch->breached = true;
    return is_critical ? PW_LIMIT_CRITICAL : PW_LIMIT_BREACHED;
}

static pw_limit_verdict step_inside(pw_limit_watch *watch, float limit, float margin,
                                    int64_t elapsed_ms)
{
    if (watch->burden > 0) {
        watch->burden = fmaxf(watch->burden - (float)elapsed_ms / FORGET_MS, 0);
    }
    watch->settled_ms += elapsed_ms;
    bool well_inside = margin >= HYSTERESIS_OF_LIMIT * fabsf(limit);
    if (watch->settled_ms >= (well_inside ? SETTLE_MS : SETTLE_NEAR_LIMIT_MS)) {
        watch->breached = false;
    }
    return watch->breached ? PW_LIMIT_UNDECIDED : PW_LIMIT_CLEAR;
}

static pw_limit_verdict step_withheld(pw_limit_watch *watch, int64_t elapsed_ms)
{
    watch->settled_ms = 0;
    watch->withheld_ms += elapsed_ms;
    if (watch->withheld_ms >= PW_LIMIT_MEMORY_MS) {
        watch->burden = 0;
    }
    return PW_LIMIT_UNKNOWN;
}

pw_limit_verdict pw_limit_watch_step(pw_limit_watch *watch, pw_metric metric, pw_side side,
                                     float limit, pw_reading reading, int64_t elapsed_ms)
{
    if (isnan(limit)) {
        *watch = (pw_limit_watch){0};
        return PW_LIMIT_CLEAR;
    }
    if (!reading.shown) {
        return step_withheld(watch, elapsed_ms);
    }
    watch->withheld_ms = 0;
    float depth = pw_limit_depth(side, limit, pw_metric_round(metric, reading.value));
    /* The next reading of an arm cuff may be an hour away, so each one is believed at once. */
    if (reading.source == PW_SOURCE_ARM_CUFF) {
        *watch = (pw_limit_watch){.breached = depth > 0};
        return watch->breached ? PW_LIMIT_BREACHED : PW_LIMIT_CLEAR;
    }
    if (depth <= 0) {
        return step_inside(watch, limit, -depth, elapsed_ms);
    }
    bool is_critical =
        metric == PW_METRIC_SPO2 && side == PW_SIDE_LOW && depth > DESATURATION_DEPTH;
    return step_beyond(watch, limit, depth, is_critical, elapsed_ms);
}
