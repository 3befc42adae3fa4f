/*
 * Writes raw waveforms and trends to PostgreSQL in bulk, on a thread of its own.
 *
 * Each stream's frames go in through a track. Trends are committed within about a second. Frames
 * gather into chunks, and are committed within PW_RECORDER_CHUNK_MS and two seconds. Frames that
 * are stored already are left out, so a gateway may send anything again.
 *
 * A frame or a second is known by its place in its stream, never by its date. So the tracks of
 * several devices may feed one admission, and share its trend rows. A second row for a second, one
 * millisecond later, keeps a value that would overwrite another, as after the clock steps back.
 *
 * While the database is away the recorder holds what it can. Past its bound it drops the newest
 * frames and reports that. They are never reported as stored, so their gateway still has them.
 */
#ifndef PW_SERVER_RECORD_STORE_RECORDER_H
#define PW_SERVER_RECORD_STORE_RECORDER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/catalog/metric.h"
#include "algorithms/catalog/reading.h"
#include "proto/frame.h"
#include "support/error.h"

enum {
    /* Long enough for a probe alone, at 100 Hz, to fill its half of a page. */
    PW_RECORDER_CHUNK_MS = 20000
};

typedef struct pw_recorder pw_recorder;
typedef struct pw_track pw_track;

/* A stream's frames from `first` up to but not including `end`. */
typedef struct {
    const char *gateway_id;
    uint64_t boot_id;
    uint64_t first;
    uint64_t end;
} pw_stored_run;

typedef struct {
    const char *connection;
    /*
     * Called on the recorder's thread after a commit, also during pw_recorder_close. The run is the
     * whole unbroken one around the frames just written, whichever server stored the rest.
     */
    void (*on_stored)(void *context, const pw_stored_run *run);
    /* Called from pw_track_add and pw_track_close, for frames that there was no room for. */
    void (*on_dropped)(void *context, const pw_stored_run *run);
    void *context;
    size_t queue_bytes; /* the most to hold while the database is away; 0 for 64 MiB */
} pw_recorder_options;

/* Connects in the background and after every outage. Migrate first, with pw_database_open. */
pw_recorder *pw_recorder_open(const pw_recorder_options *options, pw_error *error);

/* Close every track first. Writes all that is queued, if the database is there to take it. */
void pw_recorder_close(pw_recorder *recorder);

/* False from a failed write until the next good one. Safe on any thread. */
bool pw_recorder_is_storing(const pw_recorder *recorder);

/* Stores an admission's open chunks within a second, for somebody who wants to see them. */
void pw_recorder_flush(pw_recorder *recorder, int64_t admission_id);

/*
 * A track belongs to its creator, on any one thread at a time. Open one for each pipeline, since
 * the record notes where each began; a stream may have several at once. Copies its arguments.
 * NULL if the gateway's id is not valid, or the layout cannot be written as JSON.
 */
pw_track *pw_track_open(pw_recorder *recorder, const char *gateway_id, uint64_t boot_id,
                        const pw_layout *layout);

/* Queues the frames that it holds. Accepts NULL. */
void pw_track_close(pw_track *track);

typedef struct {
    const pw_frame *frame;
    int64_t wall_ms;            /* when the frame began */
    int64_t admission_id;       /* 0 in an empty bed, whose frames make no trend */
    const pw_reading *readings; /* PW_METRIC_COUNT, as at the frame's end; or NULL for no trend */
} pw_track_entry;

/*
 * Takes every frame, and keeps the readings of each that ends a whole second of the stream, as
 * `analyze` does. Frames may skip or go back, at the cost of a short chunk. Never waits for the
 * database.
 */
void pw_track_add(pw_track *track, const pw_track_entry *entry);

#endif
