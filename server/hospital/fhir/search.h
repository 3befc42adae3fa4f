/*
 * A FHIR search, from its parameters to its SQL. Reading a resource is a search by _id.
 * It does no I/O, and borrows every text that it is given.
 */
#ifndef PW_SERVER_HOSPITAL_FHIR_SEARCH_H
#define PW_SERVER_HOSPITAL_FHIR_SEARCH_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/metric.h"
#include "server/hospital/fhir/date.h"
#include "server/record/store/query.h"
#include "support/error.h"

/* The parameter that says where a page begins: after the resource with this id. */
#define PW_FHIR_AFTER "_after"

enum {
    /* Counting means finding them all. */
    PW_FHIR_MOST_COUNTED = 20000
};

/* Holds "capabilities.json" and sql/. */
extern const pw_embedded_set pw_fhir_files;

typedef enum {
    PW_FHIR_PATIENT,     /* an admission */
    PW_FHIR_DEVICE,      /* a gateway */
    PW_FHIR_OBSERVATION, /* the mean of one kind of measurement over one minute */
    PW_FHIR_TYPE_COUNT
} pw_fhir_type;

extern const char *const pw_fhir_type_names[PW_FHIR_TYPE_COUNT];

/* What an Observation's id is made of. */
typedef struct {
    int64_t admission_id;
    int64_t minute_ms;
    pw_metric leader;
} pw_fhir_key;

typedef struct {
    char text[65];
} pw_fhir_id;

typedef struct {
    pw_fhir_type type;
    int64_t count;
    bool hopeless;        /* its parameters can match nothing */
    int64_t admission_id; /* 0 for any */
    const char *id;       /* these four are NULL for any */
    const char *identifier;
    const char *name;
    const char *after;
    pw_fhir_period updated;
    bool only_count;
    /* For Observations. */
    const char *record_number; /* NULL for any */
    pw_fhir_period period;
    bool excluded[PW_METRIC_COUNT]; /* by leader */
    bool names_kinds; /* by a code or an id, so it may find those that are on request */
    bool sorted;
    bool oldest_first;
    pw_fhir_key after_key;
    char metrics[PW_METRIC_COUNT * 48]; /* these two are made for the query */
    char sourced_pressures[PW_METRIC_COUNT * 48];
} pw_fhir_search;

pw_fhir_search pw_fhir_search_begin(pw_fhir_type type);

/* Refuses a parameter that it does not know, since ignoring one would answer another question. */
bool pw_fhir_search_add(pw_fhir_search *search, const char *name, const char *value,
                        pw_error *error);

/*
 * `wards` is the ids that may be seen, between spaces, or empty for all. The query gives one row
 * more than `count` if there is a further page.
 */
bool pw_fhir_search_query(pw_fhir_search *search, const char *wards, pw_query *query,
                          pw_error *error);

pw_fhir_id pw_fhir_id_of(pw_fhir_key key);

#endif
