#include "algorithms/alarms/steadiness.h"

enum {
    /* Time enough for a pipeline to show its numbers, or to say why it cannot. */
    STEADY_MS = 20000,
    MOST_STARTS = 3,
};

bool pw_steadiness_step(pw_steadiness *steadiness, int64_t now_ms, bool afresh)
{
    if (afresh) {
        steadiness->starts++;
        steadiness->started_ms = now_ms;
    } else if (now_ms - steadiness->started_ms >= STEADY_MS) {
        steadiness->starts = 0;
    }
    return steadiness->starts > MOST_STARTS;
}
