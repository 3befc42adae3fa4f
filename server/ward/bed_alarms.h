/*
 * Runs a bed's alarm engine: gathers the conditions that it is stepped with, and gives its alarms
 * their ids, names and dates before they are announced and recorded.
 */
#ifndef PW_SERVER_WARD_BED_ALARMS_H
#define PW_SERVER_WARD_BED_ALARMS_H

#include "server/ward/bed.h"

/* Clears the last patient's alarms. Call it before the bed's admission is replaced. */
void pw_bed_reset_alarms(pw_bed_state *bed);

/* Frames have stopped for so long that the gateway counts as offline. */
void pw_bed_lose_conditions(pw_bed_state *bed);

/* Takes the conditions of a live frame. `afresh` if its pipeline has only just started. */
void pw_bed_take_conditions(pw_bed_state *bed, const pw_truth conditions[PW_CONDITION_COUNT],
                            bool afresh, int64_t now_ms);

/* With the monotonic time. */
void pw_bed_step_alarms(pw_bed_state *bed, int64_t now_ms);

/* Takes over an alarm that is open in the database, as sql/roster.sql describes it. */
void pw_bed_restore_alarm(pw_bed_state *bed, const json_t *stored);

void pw_bed_each_alarm(const pw_bed_state *bed, pw_alarm_visitor *visit, void *context);

#endif
