/*
 * A bed's state as JSON, and back. The database, the roster and the server's local state all hold
 * this one form. Whatever an earlier release did not write is read as absent.
 */
#ifndef PW_SERVER_WARD_SNAPSHOT_H
#define PW_SERVER_WARD_SNAPSHOT_H

#include "server/ward/model.h"

/* Its version, nurse and admission, and under "monitoring" its devices and standby. */
json_t *pw_snapshot_of_bed(const pw_bed_state *bed);

pw_bed_version pw_snapshot_version(const json_t *snapshot);
int64_t pw_snapshot_admission_id(const json_t *snapshot);

/* Fills in all of an admission but its alarms. */
void pw_snapshot_read_admission(const json_t *snapshot, pw_admission *admission);

/* The list of the bed's devices, each with an "id". NULL if the snapshot has none. */
const json_t *pw_snapshot_devices(const json_t *snapshot);
void pw_snapshot_read_device(const json_t *listed, pw_device *device);

/* The bed's patients until now, for a fixed device that the snapshot does not list. */
pw_associations pw_snapshot_past_stays(const json_t *snapshot, const pw_ward *ward);

json_t *pw_snapshot_of_alarm(const pw_admission *admission, pw_alarm_kind kind);

/* False for a kind or a priority that this release does not know. */
bool pw_snapshot_read_alarm(const json_t *snapshot, pw_instant now, pw_alarm *alarm,
                            pw_alarm_notes *notes);

json_t *pw_snapshot_of_sensor_memory(const pw_sensor_memory *memory);
pw_sensor_memory pw_snapshot_read_sensor_memory(const json_t *snapshot);

/* Negative, zero or positive, as `a` is earlier than `b`, the same, or later. */
int pw_bed_version_compare(pw_bed_version a, pw_bed_version b);

#endif
