/* A monitor's report as a part of a frame. Private to this folder. */
#ifndef PW_PROTO_WIRE_MONITOR_REPORT_H
#define PW_PROTO_WIRE_MONITOR_REPORT_H

#include "proto/monitor_report.h"
#include "proto/wire/protobuf.h"

enum {
    /* The texts, and under 64 bytes of names, numbers, tags and lengths for each item. */
    PW_MONITOR_REPORT_MAX_BYTES =
        PW_MONITOR_FAULT_SIZE + 64 +
        PW_MONITOR_MAX_VALUES *
            (PW_MONITOR_CODE_SIZE + PW_MONITOR_LABEL_SIZE + PW_MONITOR_UNIT_SIZE + 64) +
        PW_MONITOR_MAX_ALARMS * (PW_MONITOR_CODE_SIZE + PW_MONITOR_TEXT_SIZE + 64),
};

/* A message, with all that it points to but the report's texts. */
typedef struct {
    Pulseward__V1__MonitorReport message;
    Pulseward__V1__Observation values[PW_MONITOR_MAX_VALUES];
    Pulseward__V1__Observation *value_list[PW_MONITOR_MAX_VALUES];
    Pulseward__V1__MonitorAlarm alarms[PW_MONITOR_MAX_ALARMS];
    Pulseward__V1__MonitorAlarm *alarm_list[PW_MONITOR_MAX_ALARMS];
} pw_monitor_report_tree;

Pulseward__V1__MonitorReport *pw_monitor_report_build(const pw_monitor_report *report,
                                                      pw_monitor_report_tree *tree);

/* A metric, reason or alarm that this version does not know is no error. */
bool pw_monitor_report_read(const Pulseward__V1__MonitorReport *message, pw_monitor_report *report,
                            pw_error *error);

#endif
