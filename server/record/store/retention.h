/*
 * Drops the partitions that have outlived their use: at the start, and every ten minutes after.
 *
 * A wrong clock must not cost the record, and two clocks on one machine are wrong together. So a
 * partition must be old by the database's clock, by the server's, and by the time that servers have
 * counted on their monotonic clocks since it appeared. Time with no server running is not counted,
 * which keeps data longer but takes no more room, since nothing is recorded then either.
 */
#ifndef PW_SERVER_RECORD_STORE_RETENTION_H
#define PW_SERVER_RECORD_STORE_RETENTION_H

#include <stdint.h>

#include <uv.h>

#include "server/record/store/store.h"

/* How many whole days to keep besides today. 0 is for ever. */
typedef struct {
    int64_t waveform_days;
    int64_t trend_days;
    int64_t summary_days;
} pw_retention_settings;

/* The caller owns it, and keeps it until it has been stopped and the loop has turned. */
typedef struct {
    uv_timer_t timer;
    pw_store *store;
    pw_retention_settings settings;
    int64_t counted_to_ms; /* these two by the monotonic clock */
    int64_t asked_ms;
} pw_retention;

void pw_retention_start(pw_retention *retention, uv_loop_t *loop, pw_store *store,
                        const pw_retention_settings *settings);

/* Call it before closing the store. Accepts one that is all zeros. */
void pw_retention_stop(pw_retention *retention);

#endif
