/* Times as FHIR writes them. */
#ifndef PW_SERVER_HOSPITAL_FHIR_DATE_H
#define PW_SERVER_HOSPITAL_FHIR_DATE_H

#include <stdbool.h>
#include <stdint.h>

/* From the first moment up to but not including the second. */
typedef struct {
    int64_t from_ms;
    int64_t to_ms;
} pw_fhir_period;

typedef struct {
    char text[32];
} pw_fhir_instant;

/* To the second, in UTC. */
pw_fhir_instant pw_fhir_instant_of(int64_t wall_ms);

/* Narrows the period by a search's value, such as ge2026-12-20. */
bool pw_fhir_narrow(pw_fhir_period *period, const char *value);

#endif
