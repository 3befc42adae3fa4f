/*
 * What each ADT event does to the ward, after IHE's ITI-31.
 *
 * A hospital sends its whole feed. So a message about nobody and no bed of ours is accepted and
 * changes nothing, and so is one about another visit of one of our patients. A refusal that
 * concerns one of our beds is shown at that bed, because the sender may tell nobody.
 */
#ifndef PW_SERVER_HOSPITAL_HL7_ADT_EVENTS_H
#define PW_SERVER_HOSPITAL_HL7_ADT_EVENTS_H

#include "server/hospital/hl7/adt_patient.h"
#include "server/ward/ward.h"

/* `servers` is as pw_ward_servers gives it. */
pw_adt_verdict pw_adt_apply_event(pw_ward *ward, const json_t *servers,
                                  const pw_hl7_message *message, pw_error *error);

#endif
