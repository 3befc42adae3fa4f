/*
 * Notices a stream that keeps breaking. Each break starts the pipeline afresh, so breaks that are
 * too short for gateway_offline could still keep it from ever finding a number or a fault.
 */
#ifndef PW_ALGORITHMS_ALARMS_STEADINESS_H
#define PW_ALGORITHMS_ALARMS_STEADINESS_H

#include <stdbool.h>
#include <stdint.h>

/* All zeros has seen no frame. */
typedef struct {
    unsigned starts; /* since the stream last ran steadily */
    int64_t started_ms;
} pw_steadiness;

/* Takes each live frame, `afresh` if it started a pipeline. True while the stream is unsteady. */
bool pw_steadiness_step(pw_steadiness *steadiness, int64_t now_ms, bool afresh);

#endif
