/* One gateway as the ward knows it: what it last said, how old that is, and whom it is on. */
#ifndef PW_SERVER_WARD_DEVICE_H
#define PW_SERVER_WARD_DEVICE_H

#include "server/ward/model.h"

enum {
    /* A device is this quiet when six frames are missing: more than a retransmission explains. */
    PW_STALE_MS = 1500
};

/* Makes it the bed's own. It is not heard until pw_device_associate. */
pw_device *pw_device_create(pw_bed_state *home, const char *id);

/* Takes it from its bed and its home. */
void pw_device_destroy(pw_device *device);

/* The bed must have room for it. */
void pw_device_move(pw_device *device, pw_bed_state *to);

/* Puts it on its bed's patient from now on, unless it is already, and tells its analysis. */
void pw_device_associate(pw_device *device);

/* Tells its analysis of its patient as they now are. */
void pw_device_send_context(pw_device *device);

/* Takes what a live frame showed. `measured_ms` is the frame's end, on the wall clock. */
void pw_device_take_findings(pw_device *device, const pw_findings *findings, int64_t measured_ms,
                             pw_instant arrived);

/* Follows the findings of the same frame. `report` is NULL unless it relays a bedside monitor. */
void pw_device_take_report(pw_device *device, const pw_monitor_report *report);

/*
 * Withholds what has become too old. True if that changed anything. `stalled` says that the server
 * itself has been held up, so that the silence may be its own.
 */
bool pw_device_age(pw_device *device, int64_t now_ms, bool stalled);

/* A bed's own sensors lie unused while its patient has only ever been on a portable device. */
bool pw_device_is_idle(const pw_device *device);

/* If this returns true, `reply` is called once, and later. It may be NULL. */
bool pw_device_command(const pw_device *device, pw_command *command, pw_ward_reply *reply,
                       void *context, pw_error *error);

#endif
