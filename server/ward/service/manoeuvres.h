/*
 * Manoeuvres at a live bed, one at a time. The loop starts a run and shares it with the device's
 * worker, cues the gateway as the steps pass, and stores the result. Call all of this on the loop.
 */
#ifndef PW_SERVER_WARD_SERVICE_MANOEUVRES_H
#define PW_SERVER_WARD_SERVICE_MANOEUVRES_H

#include "server/ward/bed.h"
#include "server/ward/service/manoeuvre_progress.h"

struct pw_feed;

const pw_manoeuvre_progress *pw_bed_manoeuvre(const pw_bed *bed);

bool pw_bed_offers_manoeuvre(const pw_bed *bed, const pw_manoeuvre *manoeuvre);

bool pw_bed_start_manoeuvre(const pw_bed *bed, const pw_manoeuvre *manoeuvre,
                            const pw_entries *entries, const char *user_name, pw_error *error);

/* These two end the one under way, if any, and store it as failed for this reason. */
void pw_bed_abandon_manoeuvre(const pw_bed *bed, const char *why);
void pw_feed_abandon_manoeuvre(struct pw_feed *feed, const char *why);

/* For the service itself, several times a second. */
void pw_bed_tick_manoeuvre(const pw_bed *bed);

#endif
