/* The messages that go out, following IHE's profiles for patient care devices. No I/O. */
#ifndef PW_SERVER_HOSPITAL_HL7_REPORTS_H
#define PW_SERVER_HOSPITAL_HL7_REPORTS_H

#include <stdbool.h>

#include "server/hospital/hl7/writer.h"
#include "server/ward/ward.h"

/* PCD-01: the bed's vital signs now, with a withheld one marked invalid. */
void pw_hl7_report_vitals(pw_hl7_writer *writer, const pw_hl7_header *header, const pw_bed *bed);

/* False for a change that concerns only our own consoles. */
bool pw_hl7_is_reported(pw_alarm_change change);

/* PCD-04: one change in an alarm's life. */
void pw_hl7_report_alarm(pw_hl7_writer *writer, const pw_hl7_header *header,
                         const pw_bed_alarm *alarm, pw_alarm_change change);

#endif
