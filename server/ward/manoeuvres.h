/*
 * Manoeuvres at a live bed, one at a time. The loop starts a run and lends it to the bed's worker,
 * cues the gateway as the steps pass, and stores the result. Call all of this on the loop.
 */
#ifndef PW_SERVER_WARD_MANOEUVRES_H
#define PW_SERVER_WARD_MANOEUVRES_H

#include "algorithms/manoeuvres/run.h"
#include "server/ward/ward.h"

/* A manoeuvre under way, as at the latest tick. */
typedef struct {
    const pw_manoeuvre *manoeuvre; /* NULL if there is none */
    int64_t id;
    int64_t started_ms;
    char started_by[128];
    size_t step;
    float step_elapsed_s;
    const char *cue; /* the last that was sent */
} pw_manoeuvre_progress;

const pw_manoeuvre_progress *pw_bed_manoeuvre(const pw_bed *bed);

bool pw_bed_offers_manoeuvre(const pw_bed *bed, const pw_manoeuvre *manoeuvre);

bool pw_bed_start_manoeuvre(const pw_bed *bed, const pw_manoeuvre *manoeuvre,
                            const pw_entries *entries, const char *user_name, pw_error *error);

/* Ends the one under way, if any, and stores it as failed for this reason. */
void pw_bed_abandon_manoeuvre(const pw_bed *bed, const char *why);

/* For the ward itself, several times a second. */
void pw_bed_tick_manoeuvre(const pw_bed *bed);

#endif
