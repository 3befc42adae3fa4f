/* Turns a pipeline's findings into the calls of a pulseward_listener, and runs the alarms. */
#ifndef PW_ALGORITHMS_PUBLIC_REPORTER_H
#define PW_ALGORITHMS_PUBLIC_REPORTER_H

#include "algorithms/alarms/unattended.h"
#include "algorithms/pipeline/findings.h"
#include "algorithms/public/pulseward.h"

/* It is too large for a thread's stack, and must not be moved after pw_reporter_init. */
typedef struct {
    pulseward_listener listener;
    int64_t now_ms;
    bool measures[PW_METRIC_COUNT];
    size_t reading_count;
    pw_metric metrics[PW_METRIC_COUNT];
    pulseward_reading readings[PW_METRIC_COUNT];
    size_t active_count;
    struct {
        bool is_active;
        pw_priority priority;
    } told[PW_ALARM_KIND_COUNT]; /* what on_alarm last heard */
    pw_unattended alarms;        /* the caller may set its limits */
} pw_reporter;

/* The reporter must start zeroed. */
void pw_reporter_init(pw_reporter *reporter, const bool measures[PW_METRIC_COUNT],
                      pw_profile profile, const pulseward_listener *listener);

/* `now_ms` is the end of the latest whole slice. A slice that does not move it gives only beats. */
void pw_reporter_step(pw_reporter *reporter, const pw_findings *findings, int64_t now_ms);

void pw_reporter_finish(pw_reporter *reporter);

#endif
