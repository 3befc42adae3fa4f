/*
 * An alarm engine with nobody to answer it, for a recording or a backlog. It tells of each episode
 * once, when the episode is over. A latched alarm is over when a cleared one would be: once its
 * cause has stayed away for PW_ALARM_REJOIN_MS.
 */
#ifndef PW_ALGORITHMS_ALARMS_UNATTENDED_H
#define PW_ALGORITHMS_ALARMS_UNATTENDED_H

#include <stdint.h>

#include "algorithms/alarms/engine.h"

enum {
    /* An episode ends with this many runs, and the next run begins another, so none is lost. */
    PW_UNATTENDED_MAX_RUNS = 256
};

/* A time for which an alarm was active without a break. */
typedef struct {
    int64_t started_ms;
    int64_t ended_ms;
} pw_alarm_run;

int64_t pw_alarm_runs_length_ms(const pw_alarm_run *runs, unsigned count);

/* `runs` has alarm->run_count members, in order of time. Both are borrowed for the call. */
typedef void pw_episode_listener(void *context, const pw_alarm *alarm, const pw_alarm_run *runs);

/* It is too large for a thread's stack, and must not be moved after pw_unattended_init. */
typedef struct {
    pw_alarm_engine engine; /* the caller may set its limits and extreme rates */
    pw_episode_listener *listener;
    void *context;
    int64_t next_end_ms; /* no episode is over before this */
    pw_alarm_run runs[PW_ALARM_KIND_COUNT][PW_UNATTENDED_MAX_RUNS];
} pw_unattended;

void pw_unattended_init(pw_unattended *self, pw_profile profile, pw_episode_listener *listener,
                        void *context);

/* As pw_alarm_engine_step. */
void pw_unattended_step(pw_unattended *self, int64_t now_ms,
                        const pw_reading readings[PW_METRIC_COUNT],
                        const pw_truth conditions[PW_CONDITION_COUNT]);

/* Ends every episode, and tells of it. */
void pw_unattended_finish(pw_unattended *self, int64_t now_ms);

/* When the oldest episode that has yet to be told of was raised; INT64_MAX if there is none. */
int64_t pw_unattended_oldest_ms(const pw_unattended *self);

#endif
