/*
 * Which of a stream's frames the ward has taken and which the database has stored: and so what to
 * acknowledge and what to fetch. All zeros is a stream of which nothing is known.
 */
#ifndef PW_SERVER_INGEST_RECEIVED_RANGES_H
#define PW_SERVER_INGEST_RECEIVED_RANGES_H

#include <stdbool.h>
#include <stdint.h>

#include "server/ingest/ranges.h"

typedef struct {
    pw_ranges taken; /* the stored ones among them */
    pw_ranges stored;
    pw_ranges taken_by_audit;
} pw_received_ranges;

void pw_received_ranges_take(pw_received_ranges *received, uint64_t sequence);

/* Also for frames that the gateway no longer has. */
void pw_received_ranges_store(pw_received_ranges *received, pw_range frames);

bool pw_received_ranges_is_taken(const pw_received_ranges *received, uint64_t sequence);

/* Frames that were already taken at the last audit, and are still not stored, count as missing. */
void pw_received_ranges_audit(pw_received_ranges *received);

/* Every frame below it is stored. */
uint64_t pw_received_ranges_stored_until(const pw_received_ranges *received);

/* The oldest run of frames below `end` that are not taken. Empty if there is none. */
pw_range pw_received_ranges_missing(const pw_received_ranges *received, uint64_t end);

#endif
