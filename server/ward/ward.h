/*
 * The live state of every bed that one server watches: who is in it, what is measured, and which
 * alarms stand.
 *
 * The patient owns the monitoring. A device's analysis never restarts for paperwork, an admission
 * takes its alarms along when it moves, and an empty bed is watched like any other. So no form,
 * message, outage or restart can lose an alarm. model.h shows the parts.
 *
 * The ward has no thread, clock, socket or disk. It is handed them as ports (ports.h), by service/
 * in a server and by a simulation in the tests. Devices reach it through monitor.h and the database
 * through roster.h. What staff do is in charting.h, answers.h and controls.h.
 *
 * One thread owns it, and callbacks come on that thread. A pointer to a bed or an alarm is good
 * until the ward is next changed.
 */
#ifndef PW_SERVER_WARD_WARD_H
#define PW_SERVER_WARD_WARD_H

#include "server/ward/bed.h"
#include "server/ward/observer.h"
#include "server/ward/ports.h"

typedef struct pw_ward pw_ward;

/* It watches nothing until it has a roster. `server` names it in the record, and must outlive it.
 */
pw_ward *pw_ward_create(const pw_ward_ports *ports, const char *server);

/* Calls no port and no observer, so its alarms stand in the record for the next server. */
void pw_ward_destroy(pw_ward *ward);

const pw_ward_ports *pw_ward_get_ports(const pw_ward *ward);

/* Beds are listed by ward and then by id, in natural order: bed-2 before bed-10. */
size_t pw_ward_bed_count(const pw_ward *ward);
const pw_bed *pw_ward_bed_at(const pw_ward *ward, size_t index);

/* NULL if there is no such bed. */
const pw_bed *pw_ward_find_bed(const pw_ward *ward, const char *bed_id);

/* The bed that this gateway is enrolled for, wherever it is now. NULL if there is none. */
const pw_bed *pw_ward_find_device_home(const pw_ward *ward, const char *device_id);

/* Visits the alarms of whole wards, and then those of each bed. */
void pw_ward_each_alarm(const pw_ward *ward, pw_alarm_visitor *visit, void *context);

/* False if no such alarm is on the list. */
bool pw_ward_find_alarm(const pw_ward *ward, int64_t alarm_id, pw_bed_alarm *alarm);

/* Says whether a condition of this server itself holds. Each of its wards then has the alarm. */
void pw_ward_set_condition(pw_ward *ward, pw_alarm_kind kind, bool holds);

/* Writes every patient and alarm again, for a database that has lost some. */
void pw_ward_save_all(const pw_ward *ward);

/* The caller owns the observer, and keeps it alive until it is removed. */
void pw_ward_add_observer(pw_ward *ward, pw_ward_observer *observer);
void pw_ward_remove_observer(pw_ward *ward, pw_ward_observer *observer);

/* Tells the observers that the list of servers has changed. */
void pw_ward_announce_servers(const pw_ward *ward);

#endif
