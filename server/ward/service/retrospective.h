/*
 * Finds the alarms that a backlog would have raised, by the same engine on the frames' own time.
 * They are for the record alone. Used by one thread at a time.
 */
#ifndef PW_SERVER_WARD_SERVICE_RETROSPECTIVE_H
#define PW_SERVER_WARD_SERVICE_RETROSPECTIVE_H

#include <jansson.h>

#include "proto/monitor_report.h"
#include "server/ward/patient_context.h"

/* Is given each episode once it is over, as sql/save_past_alarm.sql takes it, and owns the row. */
typedef struct {
    void (*on_alarm)(void *context, json_t *row);
    void *context;
} pw_past_listener;

typedef struct pw_retrospective pw_retrospective;

/* The present patient is judged by the present limits, and an earlier one by the profile's. */
pw_retrospective *pw_retrospective_open(const pw_patient_context *patient,
                                        const pw_association *association);

/* Takes consecutive frames. `monitor` is NULL unless they are a bedside monitor's. */
void pw_retrospective_step(pw_retrospective *self, int64_t wall_ms, const pw_findings *findings,
                           const pw_monitor_report *monitor, const pw_past_listener *listener);

/* Ends the alarms that stand, at the last frame. Accepts NULL. */
void pw_retrospective_close(pw_retrospective *self, const pw_past_listener *listener);

#endif
