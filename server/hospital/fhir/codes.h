/*
 * How the table of metrics reads as FHIR's kinds of Observation. A metric is a kind of its own,
 * except that a systolic pressure leads a panel with its diastolic and mean, as FHIR requires.
 * A kind is known by the metric that leads it.
 *
 * Each source of pressure has a panel of its own. The headline's panel stands only for minutes
 * whose source was not stored, and its codes claim no method.
 */
#ifndef PW_SERVER_HOSPITAL_FHIR_CODES_H
#define PW_SERVER_HOSPITAL_FHIR_CODES_H

#include <stdbool.h>

#include <jansson.h>

#include "algorithms/catalog/metric.h"

#define PW_FHIR_CATEGORIES "http://terminology.hl7.org/CodeSystem/observation-category"

/* The systems of identifiers. */
#define PW_FHIR_RECORD_NUMBERS "urn:pulseward:record-number"
#define PW_FHIR_GATEWAYS "urn:pulseward:gateway"

pw_metric pw_fhir_leader_of(pw_metric metric);

bool pw_fhir_leads_panel(pw_metric metric);

/*
 * Whether a search gives the kind only when it names the metric: one that is investigational, or
 * that would repeat its headline under the same LOINC code.
 */
bool pw_fhir_is_on_request(pw_metric leader);

/* New CodeableConcepts: for one metric, and for the kind that a metric leads. */
json_t *pw_fhir_code_of_metric(pw_metric metric);
json_t *pw_fhir_code_of_kind(pw_metric leader);

/* A new CodeableConcept for Observation.method. */
json_t *pw_fhir_method_of_kind(pw_metric leader);

/* Whether any of a search's CODE, SYSTEM|CODE or SYSTEM|, between commas, fits. */
bool pw_fhir_tokens_match(const char *tokens, const char *system, const char *code);

/* Whether the tokens name the kind, or one of the metrics in it. */
bool pw_fhir_kind_matches(pw_metric leader, const char *tokens);

#endif
