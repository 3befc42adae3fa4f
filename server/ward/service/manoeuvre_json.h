/* Manoeuvres as the API and the database hold them. The caller owns each result. */
#ifndef PW_SERVER_WARD_SERVICE_MANOEUVRE_JSON_H
#define PW_SERVER_WARD_SERVICE_MANOEUVRE_JSON_H

#include <jansson.h>

#include "algorithms/manoeuvres/run.h"

/* What it is for, its steps and its inputs. */
json_t *pw_manoeuvre_json(const pw_manoeuvre *manoeuvre);

/* An ended run, whole: it needs no table to be shown, so it outlasts any change to them. */
json_t *pw_manoeuvre_run_json(const pw_manoeuvre_run *run);

#endif
