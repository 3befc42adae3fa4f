/*
 * One bed as the loop knows it: its patient, gateway, readings and alarms. The ward owns it.
 *
 * Each ward also has a desk: a bed with an empty id and no gateway, which holds the alarms that
 * concern the whole ward, so that these are answered, escalated and recorded like any other.
 */
#ifndef PW_SERVER_WARD_BED_H
#define PW_SERVER_WARD_BED_H

#include "algorithms/alarms/presence.h"
#include "algorithms/alarms/relief.h"
#include "algorithms/alarms/steadiness.h"
#include "server/ward/manoeuvres.h"
#include "server/ward/ward.h"
#include "server/ward/worker.h"

enum {
    PW_BED_LABEL_SIZE = 64,
    PW_ACTOR_SIZE = 64, /* a user's name */
};

typedef struct {
    int64_t id; /* 0 for an empty bed */
    int64_t admitted_ms;
    int64_t arrived_ms; /* in this bed */
    pw_chart chart;
} pw_admission;

/* What the ward adds to an alarm of the engine's, which knows no ids, names or dates. */
typedef struct {
    int64_t id;
    int64_t started_ms;
    int64_t ended_ms; /* 0 while it is active */
    int64_t acknowledged_ms;
    char acknowledged_by[PW_ACTOR_SIZE];
    char received_by[PW_ACTOR_SIZE];
} pw_alarm_notes;

typedef struct pw_bed_state {
    pw_bed shown; /* points into the fields below */
    pw_ward *ward;
    char id[PW_ID_SIZE];
    char ward_id[PW_ID_SIZE];
    char label[PW_BED_LABEL_SIZE];
    char gateway_id[PW_ID_SIZE];
    int64_t gateway_moved_ms; /* when it came from another bed; 0 if it never has */
    char nurse[PW_ACTOR_SIZE];
    const json_t *entry; /* scratch: its entry in the roster that is being applied */

    pw_feed *feed;
    int64_t heard_ms; /* monotonic: when the last live frame came, or the wait for one began */
    pw_event_info events[PW_MAX_EVENTS];
    pw_boot boot; /* the live one */
    pw_manoeuvre_progress manoeuvre;

    pw_admission admission;
    pw_stays stays; /* of those who lay here before */
    pw_presence presence;

    bool conditions[PW_CONDITION_COUNT];
    bool carried[PW_CONDITION_COUNT]; /* from before the pipeline started, while it warms up */
    int64_t warm_ms;
    bool afresh; /* a pipeline has started, and none of its findings have been taken yet */
    pw_steadiness steadiness;
    pw_relief relief;
    pw_alarm_engine engine;
    pw_alarm_notes notes[PW_ALARM_KIND_COUNT];
    /* Why the engine is being called, for the record. NULL at other times. */
    const char *actor;
    const pw_findings *findings;
} pw_bed_state;

/* An empty bed with no gateway. Release it with free(), once its feed is gone. */
pw_bed_state *pw_bed_create(pw_ward *ward, const char *ward_id, const char *id);

pw_bed_state *pw_bed_state_of(const pw_bed *bed);

static inline bool pw_bed_is_desk(const pw_bed_state *bed)
{
    return bed->id[0] == '\0';
}

/* These two tell no observer of the bed: the caller does, once it has made all its changes. */
void pw_bed_set_gateway(pw_bed_state *bed, const char *gateway_id); /* empty for none */
/* Another patient inherits nothing. The same one keeps the readings and the alarms. */
void pw_bed_set_admission(pw_bed_state *bed, const pw_admission *admission);

/* Takes a worker's report for whichever bed it is about. */
void pw_bed_take_report(const pw_report *report);

/*
 * Notices that frames have stopped. Call it several times a second, with the monotonic time.
 * `stalled` says that the server itself has been held up, so that the silence may be its own.
 */
void pw_bed_tick(pw_bed_state *bed, int64_t now_ms, bool stalled);

#endif
