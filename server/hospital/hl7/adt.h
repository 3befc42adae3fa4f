/* Applies the hospital's admissions, transfers, discharges and corrections to the ward. No I/O. */
#ifndef PW_SERVER_HOSPITAL_HL7_ADT_H
#define PW_SERVER_HOSPITAL_HL7_ADT_H

#include <stdbool.h>

#include "server/hospital/hl7/mllp.h"
#include "server/hospital/hl7/writer.h"
#include "server/ward/ward.h"

/*
 * Acts on the message that the reader holds, and writes its acknowledgement. False if that is a
 * negative one, and then nothing has changed. A message that comes twice is accepted twice.
 */
bool pw_hl7_apply_adt(pw_ward *ward, const pw_mllp_reader *reader, const char *facility,
                      pw_hl7_writer *answer);

#endif
