/* Hears of a ward's changes as they happen. Any callback may be NULL, and none may change it. */
#ifndef PW_SERVER_WARD_OBSERVER_H
#define PW_SERVER_WARD_OBSERVER_H

#include "server/ward/bed.h"

typedef struct pw_ward_observer {
    void *context;

    /* Each live frame, once the bed's readings have taken it in. Never a backlog frame. */
    void (*on_findings)(void *context, const pw_bed *bed, const char *device_id,
                        const pw_findings *findings);

    /* A bed is new, its readings have gone stale, or anything but its readings has changed. */
    void (*on_bed)(void *context, const pw_bed *bed);
    void (*on_bed_removed)(void *context, const pw_bed *bed);

    /* After PW_ALARM_CHANGE_CLEARED the alarm is off the list, until it returns. */
    void (*on_alarm)(void *context, const pw_bed_alarm *alarm, pw_alarm_change change);

    /* The alarm leaves this bed's list but goes on: at another bed, or at another server. */
    pw_alarm_visitor *on_alarm_handed_over;

    /* What pw_ward_servers gives has changed. */
    void (*on_servers)(void *context);

    /* Marks the tiers that have one of this observer's consoles, for a bed whose alarm sounds. */
    void (*find_consoles)(void *context, const pw_bed *bed, pw_coverage *coverage);

    struct pw_ward_observer *next; /* the ward's */
} pw_ward_observer;

#endif
