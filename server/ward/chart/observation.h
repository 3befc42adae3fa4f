/* What staff observe at the bedside and enter, because no sensor measures it. Plain data. */
#ifndef PW_SERVER_WARD_CHART_OBSERVATION_H
#define PW_SERVER_WARD_CHART_OBSERVATION_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include "support/error.h"

typedef enum {
    PW_OBSERVED_TEMPERATURE,   /* °C */
    PW_OBSERVED_OXYGEN,        /* 0 on air */
    PW_OBSERVED_CONSCIOUSNESS, /* 0 if alert */
    PW_OBSERVED_RESP_RATE,     /* a minute */
    PW_OBSERVED_BP_SYS,        /* mmHg, by arm cuff */
    PW_OBSERVED_BP_DIA,
    PW_OBSERVED_COUNT
} pw_observed;

typedef struct {
    float value;
    int64_t at_ms; /* 0 if it has never been entered */
} pw_observation;

/* The latest of each. */
typedef struct {
    pw_observation of[PW_OBSERVED_COUNT];
} pw_observations;

/* Takes {"temperature": 37.2, "oxygen": "air"} and the like: all of it, or none. */
bool pw_observations_enter(pw_observations *observations, json_t *entry, int64_t at_ms,
                           pw_error *error);

/* As {"temperature": {"value": 37.2, "at_ms": …}}, and back. What cannot be read is left out. */
json_t *pw_observations_to_json(const pw_observations *observations);
pw_observations pw_observations_from_json(const json_t *json);

#endif
