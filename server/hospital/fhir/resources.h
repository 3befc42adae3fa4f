/* FHIR R4 resources as JSON. Each function returns a new value, or NULL if memory has run out. */
#ifndef PW_SERVER_HOSPITAL_FHIR_RESOURCES_H
#define PW_SERVER_HOSPITAL_FHIR_RESOURCES_H

#include <stddef.h>

#include <jansson.h>

#include "server/hospital/fhir/search.h"
#include "server/record/store/result.h"

#define PW_FHIR_MEDIA_TYPE "application/fhir+json; charset=utf-8"

/* From a row of the result of a search for that type. */
json_t *pw_fhir_resource(pw_fhir_type type, const pw_result *rows, size_t row);

/* `base` is the address of /fhir. */
json_t *pw_fhir_capabilities(const char *base, int64_t now_ms);

/* The OperationOutcome of a refusal with this HTTP status. */
json_t *pw_fhir_outcome(int status, const char *message);

#endif
