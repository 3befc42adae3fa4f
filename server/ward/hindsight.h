/*
 * Finds the alarms that a backlog would have raised, by the same engine on the frames' own time.
 * They are for the record alone. Used by one thread at a time.
 */
#ifndef PW_SERVER_WARD_HINDSIGHT_H
#define PW_SERVER_WARD_HINDSIGHT_H

#include "algorithms/alarms/engine.h"
#include "server/ward/care.h"

/* Hears of each alarm once it has ended. Its times are on the wall clock. */
typedef struct {
    void (*on_alarm)(void *context, int64_t admission_id, const pw_alarm *alarm);
    void *context;
} pw_past_listener;

typedef struct pw_hindsight pw_hindsight;

/* The present patient is judged by the present limits, and an earlier one by the profile's. */
pw_hindsight *pw_hindsight_open(const pw_care *care, const pw_stay *stay);

/* Takes consecutive frames. */
void pw_hindsight_step(pw_hindsight *hindsight, int64_t wall_ms, const pw_findings *findings,
                       const pw_past_listener *listener);

/* Ends the alarms that stand, at the last frame. Accepts NULL. */
void pw_hindsight_close(pw_hindsight *hindsight, const pw_past_listener *listener);

#endif
