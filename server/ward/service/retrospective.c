#include "server/ward/service/retrospective.h"

#include <stdlib.h>

#include "algorithms/alarms/unattended.h"
#include "server/record/store/row_id.h"
#include "server/ward/json_fields.h"
#include "support/memory.h"

struct pw_retrospective {
    pw_unattended alarms;
    int64_t admission_id;
    const pw_past_listener *listener; /* of the call under way */
};

static void on_episode(void *context, const pw_alarm *alarm, const pw_alarm_run *runs)
{
    const pw_retrospective *self = context;
    json_t *list = json_array();
    for (unsigned i = 0; i < alarm->run_count; i++) {
        json_array_append_new(list, json_pack("[I, I]", (json_int_t)runs[i].started_ms,
                                              (json_int_t)runs[i].ended_ms));
    }
    self->listener->on_alarm(
        self->listener->context,
        json_pack("{s:I, s:I, s:s, s:s, s:o, s:o, s:s?, s:o}", "id", (json_int_t)pw_row_id_next(),
                  "admission", (json_int_t)self->admission_id, "alarm",
                  pw_alarm_describe(alarm->kind)->name, "priority",
                  pw_priority_names[alarm->priority], "value", pw_json_of_number(alarm->value),
                  "limit", pw_json_of_number(alarm->limit), "words",
                  alarm->words[0] != '\0' ? alarm->words : NULL, "runs", list));
}

pw_retrospective *pw_retrospective_open(const pw_patient_context *patient,
                                        const pw_association *association)
{
    pw_retrospective *self = pw_allocate(sizeof *self);
    self->admission_id = association->admission_id;
    pw_unattended_init(&self->alarms, association->profile, on_episode, self);
    if (self->admission_id == pw_associations_latest(&patient->associations).admission_id) {
        pw_alarm_engine_set_limits(&self->alarms.engine, patient->limits);
        pw_alarm_engine_set_extreme_rates(&self->alarms.engine, patient->extreme_rates);
    }
    return self;
}

void pw_retrospective_step(pw_retrospective *self, int64_t wall_ms, const pw_findings *findings,
                           const pw_monitor_report *monitor, const pw_past_listener *listener)
{
    /* The engine's time must not run backwards, though the wall clock may. */
    int64_t stepped_ms = self->alarms.engine.stepped_ms;
    self->listener = listener;
    if (monitor != NULL) {
        pw_relayed_alarms relayed = {0};
        pw_relayed_alarms_add(&relayed, monitor);
        pw_alarm_engine_relay(&self->alarms.engine, &relayed);
    }
    pw_unattended_step(&self->alarms, wall_ms > stepped_ms ? wall_ms : stepped_ms,
                       findings->readings, findings->conditions);
}

void pw_retrospective_close(pw_retrospective *self, const pw_past_listener *listener)
{
    if (self != NULL) {
        self->listener = listener;
        pw_unattended_finish(&self->alarms, self->alarms.engine.stepped_ms);
        free(self);
    }
}
