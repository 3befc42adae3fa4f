/*
 * Places a stream's frames in the server's time, trusting no wall clock but the server's own.
 *
 * Arrival less the gateway's stamp is a constant, plus the delay on the way. Its least value so far
 * shows how late any frame is, and when it was sampled. All zeros is a timeline that has seen none.
 */
#ifndef PW_SERVER_INGEST_TIMELINE_H
#define PW_SERVER_INGEST_TIMELINE_H

#include <stdbool.h>
#include <stdint.h>

#include "support/clock.h"

/* Dates one rising run of frames. */
typedef struct {
    bool begun;
    uint64_t sequence;
    int64_t origin_ms; /* the wall time of frame 0, were the sample clock perfect */
} pw_timeline_lane;

typedef struct {
    bool begun;
    int64_t heard_ms;
    double offset_ms; /* from the gateway's clock to the server's monotonic one */
    /* Until it is settled, the offset may come of frames that were all held up. */
    bool settled;
    int64_t steady_since_ms;
    double steady_offset_ms;
    pw_timeline_lane live;
    pw_timeline_lane backlog;
} pw_timeline;

/*
 * Takes the stamp of the newest frame and returns how many milliseconds late it is, which means
 * nothing until the timeline is settled. `started_ms` is the descriptor's.
 */
int64_t pw_timeline_observe(pw_timeline *timeline, int64_t clock_ms, int64_t started_ms,
                            pw_instant now);

/* When the stream's clock was zero, on the server's wall clock. */
int64_t pw_timeline_started_ms(const pw_timeline *timeline, pw_instant now);

/* Settles a stream that has ended, whose frames can no longer show when it began. */
void pw_timeline_settle(pw_timeline *timeline, int64_t started_ms, pw_instant now);

/*
 * The wall time at which a frame began. Neighbours are 250 ms apart, give or take 1 ms to follow a
 * sample clock that drifts, unless the server's clock has stepped.
 */
int64_t pw_timeline_date(pw_timeline *timeline, bool live, uint64_t sequence, int64_t clock_ms,
                         pw_instant now);

#endif
