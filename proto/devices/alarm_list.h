/*
 * Most devices send the whole list of their present alarms, and never say that one has ended.
 * A driver gives each alarm of the list and then closes it, and the differences go to the sink.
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

/* For a device that tells of each start and end itself. */
void pw_decoder_alarm(pw_decoder *decoder, const pw_device_alarm *alarm);

void pw_alarm_list_add(pw_decoder *decoder, int list, const pw_device_alarm *alarm);

/* Ends each alarm of the list that was not added since it was last closed. */
void pw_alarm_list_close(pw_decoder *decoder, int list);

#endif
