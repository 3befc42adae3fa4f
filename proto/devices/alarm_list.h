/*
 * Most devices send the whole list of their present alarms, and never say that one has ended.
 * A driver gives each alarm of the list and then closes it, which ends the others.
 * A device may keep several lists, which its driver numbers.
 */
#ifndef PW_PROTO_DEVICES_ALARM_LIST_H
#define PW_PROTO_DEVICES_ALARM_LIST_H

#include "proto/devices/protocol.h"

#define PW_NO_ALARM_KIND PW_ALARM_KIND_COUNT

/* `code` may be NULL, and the words then identify it. With no kind, one is sought in the words. */
pw_device_alarm pw_device_alarm_make(const char *code, const char *text, pw_priority priority,
                                     pw_alarm_kind kind);

/* Our alarm on this side of the metric, or of its headline; PW_NO_ALARM_KIND if we have none. */
pw_alarm_kind pw_device_limit_alarm(pw_metric metric, pw_side side);

/* A device that tells of each end itself adds the alarm again as ended, and never closes. */
void pw_alarm_list_add(pw_decoder *decoder, int list, const pw_device_alarm *alarm);

/* Ends each alarm of the list that was not added since it was last closed. */
void pw_alarm_list_close(pw_decoder *decoder, int list);

/* Gives every standing alarm again, for a device that does not repeat them itself. */
void pw_alarm_lists_repeat(pw_decoder *decoder);

#endif
