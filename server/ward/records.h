/*
 * What the ward writes down: rows for the database, and what a restart needs in the server's local
 * state. Nothing here waits.
 */
#ifndef PW_SERVER_WARD_RECORDS_H
#define PW_SERVER_WARD_RECORDS_H

#include "server/ward/model.h"

/* Saves all of a bed but its alarms. Do so before any alarm names a new admission. */
void pw_record_bed(const pw_bed_state *bed);

/* Adds to the log, under the bed's present admission. Takes over `detail`. */
void pw_record_event(const pw_bed_state *bed, const char *kind, const char *user, json_t *detail);

/* Saves an alarm as it stands, and logs its change. */
void pw_record_alarm_change(const pw_admission *admission, pw_alarm_kind kind,
                            pw_alarm_change change);

/* Saves every alarm on the admission's list again, and logs nothing. */
void pw_record_alarms(const pw_admission *admission);

/* Saves an alarm, and closes another server's row for the same thing. */
void pw_record_alarm_in_place_of(const pw_admission *admission, pw_alarm_kind kind,
                                 int64_t other_id);

/* Says which alarms this server has, so that the database closes any other that it thinks it has.
 */
void pw_record_standing_alarms(const pw_ward *ward);

void pw_record_sensor_memory(const pw_device *device);

/* These two touch only the local state. */
void pw_keep_bed(const pw_bed_state *bed);
void pw_forget_bed(const pw_bed_state *bed);

/* Forgets what an earlier run kept of a roster's entry, which is now another server's. */
void pw_forget_entry(const pw_ward *ward, const json_t *entry);

/*
 * Lays the local state over a roster, wherever it is the later. If `alarms_too`, the alarms of the
 * other beds are taken from it as well. True if the roster was behind.
 */
bool pw_recall_beds(const pw_ward *ward, json_t *roster, bool alarms_too);

#endif
