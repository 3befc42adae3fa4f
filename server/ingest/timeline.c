#include "server/ingest/timeline.h"

#include <math.h>
#include <stdlib.h>

#include "proto/frame.h"

/* How fast the offset may rise: twice the worst clock allowed for, and 20 times a poor crystal. */
static const double MAX_DRIFT = 0.002;

enum {
    /* By then the gateway's clock may have drifted or slept, so the offset is measured again. */
    LONG_SILENCE_MS = 60000,
    /* Two wall clocks that agree so well are both right. */
    WALL_AGREEMENT_MS = 1000,
    /* Frames that were held up come in a burst; fresh ones keep their pace. */
    STEADY_MS = 700,
    STEADY_WITHIN_MS = PW_FRAME_MS / 2,
    /* Dates ignore jitter, slew towards a drift, and jump after a step. */
    JITTER_MS = 50,
    STEP_MS = 2000,
};

static void try_to_settle(pw_timeline *timeline, double offset_ms, bool wall_agrees, int64_t now_ms)
{
    if (fabs(offset_ms - timeline->steady_offset_ms) > STEADY_WITHIN_MS) {
        timeline->steady_offset_ms = offset_ms;
        timeline->steady_since_ms = now_ms;
    }
    timeline->settled = wall_agrees || now_ms - timeline->steady_since_ms >= STEADY_MS;
}

int64_t pw_timeline_observe(pw_timeline *timeline, int64_t clock_ms, int64_t started_ms,
                            pw_instant now)
{
    double offset_ms = (double)(now.monotonic_ms - clock_ms);
    int64_t silence_ms = now.monotonic_ms - timeline->heard_ms;
    if (timeline->begun && silence_ms <= LONG_SILENCE_MS) {
        timeline->offset_ms = fmin(offset_ms, timeline->offset_ms + MAX_DRIFT * (double)silence_ms);
    } else {
        timeline->offset_ms = offset_ms;
        timeline->settled = false;
        timeline->steady_offset_ms = INFINITY;
    }
    timeline->begun = true;
    timeline->heard_ms = now.monotonic_ms;

    if (!timeline->settled) {
        double disagreement_ms = (double)(now.wall_ms - clock_ms) - (double)started_ms;
        try_to_settle(timeline, offset_ms, fabs(disagreement_ms) <= WALL_AGREEMENT_MS,
                      now.monotonic_ms);
    }
    return llround(offset_ms - timeline->offset_ms);
}

int64_t pw_timeline_started_ms(const pw_timeline *timeline, pw_instant now)
{
    return llround(timeline->offset_ms) + now.wall_ms - now.monotonic_ms;
}

void pw_timeline_settle(pw_timeline *timeline, int64_t started_ms, pw_instant now)
{
    timeline->offset_ms = (double)(started_ms - now.wall_ms + now.monotonic_ms);
    timeline->settled = true;
}

static void follow(pw_timeline_lane *lane, uint64_t sequence, int64_t measured_ms)
{
    int64_t error_ms = measured_ms - lane->origin_ms;
    if (!lane->begun || llabs(error_ms) > STEP_MS) {
        lane->origin_ms = measured_ms;
    } else if (llabs(error_ms) > JITTER_MS) {
        /* 1 ms for each frame since the last. */
        int64_t frames = llabs((int64_t)sequence - (int64_t)lane->sequence);
        int64_t slew_ms = frames < llabs(error_ms) ? frames : llabs(error_ms);
        lane->origin_ms += error_ms > 0 ? slew_ms : -slew_ms;
    }
    lane->begun = true;
    lane->sequence = sequence;
}

int64_t pw_timeline_date(pw_timeline *timeline, bool live, uint64_t sequence, int64_t clock_ms,
                         pw_instant now)
{
    pw_timeline_lane *lane = live ? &timeline->live : &timeline->backlog;
    if (!live && (!lane->begun || sequence != lane->sequence + 1)) {
        /* A run of backlog fills a hole among live frames, and should fit it. */
        *lane = timeline->live;
    }
    int64_t sample_ms = (int64_t)sequence * PW_FRAME_MS;
    int64_t ended_ms = pw_timeline_started_ms(timeline, now) + clock_ms;
    follow(lane, sequence, ended_ms - PW_FRAME_MS - sample_ms);
    return lane->origin_ms + sample_ms;
}
