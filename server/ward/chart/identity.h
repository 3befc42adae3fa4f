/* Who a patient is to the hospital's own systems, as ADT has said. Plain data; all zeros is none.
 */
#ifndef PW_SERVER_WARD_CHART_IDENTITY_H
#define PW_SERVER_WARD_CHART_IDENTITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

enum {
    PW_MAX_IDENTIFIERS = 4,
    PW_IDENTIFIER_SIZE = 64,
    PW_NAME_PART_SIZE = 160,
};

/* A number means nothing without the authority that assigned it: two may give out the same. */
typedef struct {
    char number[PW_IDENTIFIER_SIZE];
    char authority[PW_IDENTIFIER_SIZE]; /* empty if none was named */
} pw_identifier;

typedef struct {
    size_t count;
    pw_identifier items[PW_MAX_IDENTIFIERS]; /* the record number first */
} pw_identifiers;

typedef struct {
    char family[PW_NAME_PART_SIZE];
    char given[PW_NAME_PART_SIZE];
    char middle[PW_NAME_PART_SIZE];
} pw_name_parts;

typedef struct {
    pw_identifiers identifiers;
    pw_name_parts name;
    char visit[PW_IDENTIFIER_SIZE];
    char patient_class[8]; /* HL7's: I for an inpatient, O for an outpatient, and so on */
    char birth_date[sizeof "2000-01-31"];
} pw_hospital_identity;

/* The members that are not empty, and back. */
json_t *pw_hospital_identity_to_json(const pw_hospital_identity *identity);
pw_hospital_identity pw_hospital_identity_from_json(const json_t *json);

/* Whether the date of birth is known, and the patient has yet to reach this age. */
bool pw_hospital_identity_is_younger(const pw_hospital_identity *identity, int years,
                                     int64_t now_ms);

#endif
