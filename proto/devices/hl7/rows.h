/* The readers of each kind of OBX row. */
#ifndef PW_PROTO_DEVICES_HL7_ROWS_H
#define PW_PROTO_DEVICES_HL7_ROWS_H

#include "proto/devices/hl7/fields.h"

/* Lists of alarms. */
enum {
    PW_HL7_REPORTED_ALARMS,
    PW_HL7_PHILIPS_ALERTS,
};

/* An NM row of an ORU^R01, in IHE PCD-01 or in Philips's or Nihon Kohden's dialect. */
void pw_hl7_read_numeric(const pw_hl7_cursor *cursor, pw_hl7_span row);

/* An NA row, with the rows of attributes that follow it or that open its OBR. */
void pw_hl7_read_wave(const pw_hl7_cursor *cursor, pw_hl7_span row);

/* The alarm that the rows of the cursor's OBR describe, in an ORU^R40. */
void pw_hl7_read_alarm_report(const pw_hl7_cursor *cursor);

/* A row in Philips's system MDIL-ALERT, which is one of a list. */
pw_device_alarm pw_hl7_read_philips_alert(const pw_hl7_cursor *cursor, pw_hl7_span row);

/* Moves to the next OBX of the same OBR. False if there is none. */
bool pw_hl7_next_row(const pw_hl7_cursor *cursor, pw_hl7_span *row);

#endif
