/* What an ADT message says of one patient, in its PID and PV1. A17 has two, and others one. */
#ifndef PW_SERVER_HOSPITAL_HL7_ADT_PATIENT_H
#define PW_SERVER_HOSPITAL_HL7_ADT_PATIENT_H

#include "proto/hl7/message.h"
#include "server/ward/chart/chart.h"
#include "server/ward/location.h"

/* HL7's table 0357. */
typedef enum {
    PW_ADT_ACCEPTED = 0,
    PW_ADT_BAD_SEGMENT = 100,
    PW_ADT_MISSING_FIELD = 101,
    PW_ADT_BAD_FIELD = 102,
    PW_ADT_UNSUPPORTED_TYPE = 200,
    PW_ADT_UNSUPPORTED_EVENT = 201,
    PW_ADT_UNSUPPORTED_PROCESSING = 202,
    PW_ADT_UNKNOWN_KEY = 204,
    PW_ADT_DUPLICATE_KEY = 205,
} pw_adt_verdict;

#define PW_ADT_REFUSE(error, verdict, ...) (pw_error_set(error, __VA_ARGS__), (verdict))

enum {
    /* Regional systems list every number that the patient has had. */
    PW_ADT_MAX_IDENTIFIERS = 16
};

typedef struct {
    size_t count;
    pw_identifier items[PW_ADT_MAX_IDENTIFIERS]; /* the record number first */
} pw_adt_identifiers;

/* Borrows the message. */
typedef struct {
    const pw_hl7_message *message;
    int occurrence; /* of its segments, from 0 */
    pw_adt_identifiers identifiers;
    pw_hl7_value visit;
    pw_hl7_value patient_class;
    pw_location location;
} pw_adt_patient;

pw_adt_verdict pw_adt_read_patient(const pw_hl7_message *message, int occurrence,
                                   pw_adt_patient *patient, pw_error *error);

/* The list in a field such as PID-3 or MRG-1. */
pw_adt_identifiers pw_adt_read_identifiers(const pw_hl7_message *message, const char *segment,
                                           int occurrence, int field);

bool pw_adt_identifies(const pw_adt_identifiers *identifiers, const pw_chart *chart);

/* Each of these writes into a chart. After a refusal the chart holds nothing of use. */

/* The identifiers, the name and the date of birth. */
pw_adt_verdict pw_adt_chart_person(const pw_adt_patient *patient, pw_chart *chart, pw_error *error);

/* The visit's number and class, where the message gives them. */
void pw_adt_chart_visit(const pw_adt_patient *patient, pw_chart *chart);

/* The limits of an adult would be wrong for a child, so the date of birth chooses the profile. */
void pw_adt_chart_profile(pw_chart *chart);

#endif
