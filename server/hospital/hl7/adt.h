/* Takes a hospital's ADT message, and acknowledges it as its sender has asked. */
#ifndef PW_SERVER_HOSPITAL_HL7_ADT_H
#define PW_SERVER_HOSPITAL_HL7_ADT_H

#include "proto/hl7/mllp.h"
#include "server/ward/ward.h"

/*
 * Applies the reader's message, and appends to `answers` each acknowledgement that is due, framed
 * for MLLP. False if the message is refused.
 */
bool pw_hl7_apply_adt(pw_ward *ward, const pw_mllp_reader *reader, const char *facility,
                      pw_buffer *answers);

#endif
