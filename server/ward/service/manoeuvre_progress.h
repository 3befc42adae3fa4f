/* A manoeuvre under way, as at the latest tick. */
#ifndef PW_SERVER_WARD_SERVICE_MANOEUVRE_PROGRESS_H
#define PW_SERVER_WARD_SERVICE_MANOEUVRE_PROGRESS_H

#include <stdint.h>

#include "algorithms/manoeuvres/run.h"
#include "proto/id.h"

typedef struct {
    const pw_manoeuvre *manoeuvre; /* NULL if there is none */
    int64_t id;
    int64_t admission_id;
    char bed_id[PW_ID_SIZE];
    int64_t started_ms;
    char started_by[128];
    size_t step;
    float step_elapsed_s;
    const char *cue; /* the last that was sent */
} pw_manoeuvre_progress;

#endif
