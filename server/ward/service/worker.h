/*
 * A thread that analyses and records the frames of some of the feeds, and reports the live ones to
 * the loop. The ward owns it.
 *
 * Both of its queues are bounded. While the reports are full the worker waits. While the frames are
 * full it refuses more, backlog long before live frames, and ingest fetches them again later.
 */
#ifndef PW_SERVER_WARD_SERVICE_WORKER_H
#define PW_SERVER_WARD_SERVICE_WORKER_H

#include <uv.h>

#include "server/ingest/ingest.h"
#include "server/ward/service/feed.h"

typedef struct pw_worker pw_worker;

typedef enum {
    PW_REPORT_STREAM, /* comes before the first findings of each boot */
    PW_REPORT_FINDINGS,
    PW_REPORT_PAST_ALARM,
    PW_REPORT_PARAMETERS,
} pw_report_kind;

typedef struct {
    pw_feed *feed;
    pw_report_kind kind;
    int64_t arrived_ms;               /* on the monotonic clock */
    int64_t measured_ms;              /* the end of the frame, on the wall clock */
    bool restarted;                   /* these are the first findings of a pipeline */
    const pw_monitor_report *monitor; /* with findings of a bedside monitor; else NULL */
    union {
        json_t *row; /* whoever collects the report owns it */
        pw_descriptor descriptor;
        pw_findings findings;
    };
} pw_report;

/* `wake` is signalled after each batch of reports. */
pw_worker *pw_worker_start(uv_async_t *wake, pw_error *error);

/* Records the frames that it has taken, takes no more, and ends the thread. */
void pw_worker_stop(pw_worker *worker);

/* After it is stopped, and ingest too. */
void pw_worker_destroy(pw_worker *worker);

/* From ingest's handler: copies a frame to the feed's worker. False if there is no room. */
bool pw_worker_offer(pw_feed *feed, const pw_arrival *arrival);

/* On the loop: hands over a bounded number of reports. True if more are waiting. */
bool pw_worker_collect(pw_worker *worker, void (*on_report)(const pw_report *report));

/* On the loop: from ingest to there, of the frames that were collected since the last call. */
pw_delays pw_worker_take_delays(pw_worker *worker);

#endif
