/* The inside of a pw_ward, for the files of this folder alone. All of it belongs to the loop. */
#ifndef PW_SERVER_WARD_STATE_H
#define PW_SERVER_WARD_STATE_H

#include <uv.h>

#include "server/ingest/ingest.h"
#include "server/record/store/recorder.h"
#include "server/record/store/store.h"
#include "server/ward/bed_list.h"
#include "server/ward/lease.h"
#include "server/ward/orders.h"
#include "server/ward/overload.h"
#include "server/ward/ward.h"
#include "server/ward/worker.h"

enum {
    PW_MAX_WORKERS = 16,
    /* A reading is this old when six frames are missing: more than a retransmission explains. */
    PW_STALE_MS = 1500,
};

struct pw_ward {
    pw_store *store;
    pw_recorder *recorder;
    pw_ingest *ingest;
    pw_worker *workers[PW_MAX_WORKERS];
    size_t worker_count;
    uv_async_t wake; /* a worker has reports, or a gateway has replied */
    uv_timer_t tick;
    int64_t ticked_ms;
    pw_overload overload;
    bool stopped;

    pw_lease lease;
    pw_bed_list beds;
    pw_bed_list desks;
    bool conditions[PW_CONDITION_COUNT]; /* of the server itself, and so of every desk */

    size_t feeds_opened;
    pw_feed *retired_feeds;
    pw_orders orders;
    pw_ward_observer *observers;
};

/* The files in sql/, named as "sql/roster.sql". */
extern const pw_embedded_set pw_ward_sql;

/* Each of these tells every observer. */
void pw_ward_tell_findings(const pw_bed_state *bed, const pw_findings *findings);
void pw_ward_tell_bed(const pw_bed_state *bed);
void pw_ward_tell_bed_removed(const pw_bed_state *bed);
void pw_ward_tell_alarm(const pw_ward *ward, const pw_bed_alarm *alarm, pw_alarm_change change);
void pw_ward_tell_handed_over(void *ward, const pw_bed_alarm *alarm);
void pw_ward_tell_servers(const pw_ward *ward);

/* Asks every observer. */
pw_coverage pw_ward_find_consoles(const pw_bed_state *bed);

#endif
