/* The watch itself: what devices say, and the passing of time, become readings and alarms. */
#ifndef PW_SERVER_WARD_MONITOR_H
#define PW_SERVER_WARD_MONITOR_H

#include "proto/wire/descriptor.h"
#include "server/ward/ports.h"

typedef struct pw_ward pw_ward;

typedef struct {
    const pw_findings *findings;
    int64_t arrived_ms;               /* at the server, on the monotonic clock */
    int64_t measured_ms;              /* the frame's end, on the wall clock */
    bool restarted;                   /* these are the first findings of a pipeline */
    const pw_monitor_report *monitor; /* NULL unless the device relays a bedside monitor */
} pw_live_frame;

/* Comes before the first live frame of each of the device's streams. */
void pw_monitor_take_descriptor(pw_device *device, const pw_descriptor *descriptor);

void pw_monitor_take_frame(pw_device *device, const pw_live_frame *frame);

/* Says whether a second machine is using the device's name. */
void pw_monitor_set_duplicate(pw_device *device, bool duplicate);

/* Says why ingest refused a message of the device. */
void pw_monitor_take_refusal(pw_device *device, const char *cause);

/* Notices what has stopped coming, and steps of the wall clock. Call it several times a second. */
void pw_monitor_tick(pw_ward *ward);

#endif
