#include "server/ward/notify.h"

void pw_notify_findings(const pw_device *device, const pw_findings *findings)
{
    const pw_bed_state *bed = device->bed;
    for (pw_ward_observer *each = bed->ward->observers; each != NULL; each = each->next) {
        if (each->on_findings != NULL) {
            each->on_findings(each->context, &bed->shown, device->id, findings);
        }
    }
}

void pw_notify_bed(const pw_bed_state *bed)
{
    for (pw_ward_observer *each = bed->ward->observers; each != NULL; each = each->next) {
        if (each->on_bed != NULL) {
            each->on_bed(each->context, &bed->shown);
        }
    }
}

void pw_notify_bed_removed(const pw_bed_state *bed)
{
    for (pw_ward_observer *each = bed->ward->observers; each != NULL; each = each->next) {
        if (each->on_bed_removed != NULL) {
            each->on_bed_removed(each->context, &bed->shown);
        }
    }
}

void pw_notify_alarm(const pw_ward *ward, const pw_bed_alarm *alarm, pw_alarm_change change)
{
    for (pw_ward_observer *each = ward->observers; each != NULL; each = each->next) {
        if (each->on_alarm != NULL) {
            each->on_alarm(each->context, alarm, change);
        }
    }
}

void pw_notify_handed_over(void *ward, const pw_bed_alarm *alarm)
{
    for (pw_ward_observer *each = ((pw_ward *)ward)->observers; each != NULL; each = each->next) {
        if (each->on_alarm_handed_over != NULL) {
            each->on_alarm_handed_over(each->context, alarm);
        }
    }
}

void pw_notify_servers(const pw_ward *ward)
{
    for (pw_ward_observer *each = ward->observers; each != NULL; each = each->next) {
        if (each->on_servers != NULL) {
            each->on_servers(each->context);
        }
    }
}

pw_coverage pw_find_consoles(const pw_bed_state *bed)
{
    pw_coverage coverage = {0};
    for (pw_ward_observer *each = bed->ward->observers; each != NULL; each = each->next) {
        if (each->find_consoles != NULL) {
            each->find_consoles(each->context, &bed->shown, &coverage);
        }
    }
    return coverage;
}
