/* Each of these calls every observer of a ward. */
#ifndef PW_SERVER_WARD_NOTIFY_H
#define PW_SERVER_WARD_NOTIFY_H

#include "server/ward/model.h"

void pw_notify_findings(const pw_device *device, const pw_findings *findings);
void pw_notify_bed(const pw_bed_state *bed);
void pw_notify_bed_removed(const pw_bed_state *bed);
void pw_notify_alarm(const pw_ward *ward, const pw_bed_alarm *alarm, pw_alarm_change change);
void pw_notify_handed_over(void *ward, const pw_bed_alarm *alarm);
void pw_notify_servers(const pw_ward *ward);

pw_coverage pw_find_consoles(const pw_bed_state *bed);

#endif
