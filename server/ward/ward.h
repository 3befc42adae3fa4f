/*
 * The live state of every bed that this server watches: who is in it, what is measured, and which
 * alarms stand. It joins ingest, the pipelines, the alarm engines and the store. What staff do to
 * it is in charting.h, answers.h and controls.h.
 *
 * One libuv loop owns it. Call everything here on that loop; callbacks come on it too. The ward
 * owns every bed and alarm that it shows, and a pointer to one is good until the caller returns to
 * the loop. Times are milliseconds since 1970 in UTC.
 */
#ifndef PW_SERVER_WARD_WARD_H
#define PW_SERVER_WARD_WARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <jansson.h>

#include "algorithms/alarms/engine.h"
#include "algorithms/pipeline/findings.h"
#include "proto/command.h"
#include "proto/id.h"
#include "server/ingest/counts.h"
#include "server/ward/chart/chart.h"
#include "server/ward/chart/news2.h"
#include "support/error.h"

typedef struct pw_ward pw_ward;

/* A bed as a screen shows it. Its pointers are never NULL. */
typedef struct {
    const char *id;
    const char *ward_id;
    const char *label;
    const char *gateway_id; /* empty if it has none */
    const char *nurse;      /* the user who is called first; empty if there is none */
    int64_t revision;       /* rises with each change to the nurse, the admission or the chart */

    int64_t admission_id; /* 0 for an empty bed */
    int64_t admitted_ms;
    const pw_chart *chart; /* blank in an empty bed */
    pw_news2 news2;
    int64_t audio_paused_until_ms; /* 0 unless it is paused */

    bool online;        /* live frames are arriving */
    size_t event_count; /* what pw_bed_simulate accepts; none for a real gateway */
    const pw_event_info *events;
    bool has_cuff; /* false too while its state is not known */
    pw_cuff_status cuff;
    const pw_pressure_source *pressure_estimated_from; /* NULL unless an estimate is on show */
    bool pressure_uncorrected;                         /* as in pw_findings */
    int64_t measured_ms;                               /* of the readings; 0 before the first */
    pw_reading readings[PW_METRIC_COUNT];              /* never stale: withheld once frames stop */
} pw_bed;

/* An alarm that is on the list. */
typedef struct {
    int64_t id;        /* below 2^53, and unique across servers and restarts */
    const pw_bed *bed; /* for an alarm of the whole ward, one with an empty id that is not listed */
    pw_alarm_kind kind;
    pw_alarm_state state;
    pw_priority priority;
    bool sounding;
    float value; /* these two as in pw_alarm */
    float limit;
    int64_t started_ms;
    const char *acknowledged_by; /* NULL unless it is acknowledged */
    int64_t acknowledged_ms;
    pw_tier tier;
    const char *received_by; /* NULL until a console of that tier has confirmed it */
} pw_bed_alarm;

/* Beds are listed by ward and then by id, in natural order: bed-2 before bed-10. */
size_t pw_ward_bed_count(const pw_ward *ward);
const pw_bed *pw_ward_bed_at(const pw_ward *ward, size_t index);

/* NULL if there is no such bed. */
const pw_bed *pw_ward_find_bed(const pw_ward *ward, const char *bed_id);

/* Visits the alarms of whole wards, and then those of each bed. */
typedef void pw_alarm_visitor(void *context, const pw_bed_alarm *alarm);
void pw_ward_each_alarm(const pw_ward *ward, pw_alarm_visitor *visit, void *context);

/* False if no such alarm is on the list. */
bool pw_ward_find_alarm(const pw_ward *ward, int64_t alarm_id, pw_bed_alarm *alarm);

/* Has an admission's newest waveforms stored within a second, so that they can be reviewed. */
void pw_ward_flush_waves(pw_ward *ward, int64_t admission_id);

/* Says whether a condition of this server itself holds. Each of its wards then has the alarm. */
void pw_ward_set_condition(pw_ward *ward, pw_alarm_kind kind, bool holds);

/* While it is, the ward fetches no backlog, and observers leave out all that they can. */
bool pw_ward_is_overloaded(const pw_ward *ward);

/* How the link to the gateways is. */
bool pw_ward_has_broker(const pw_ward *ward);
pw_ingest_counts pw_ward_count_messages(const pw_ward *ward);

/* The address of this server, and every live server's as [{"url", "wards": [id]}]. Borrowed. */
const char *pw_ward_url(const pw_ward *ward);
json_t *pw_ward_servers(const pw_ward *ward);

/* Hears of changes as they happen. Any callback may be NULL, and none may change the ward. */
typedef struct pw_ward_observer {
    void *context;

    /* Each live frame, once the bed's readings have taken it in. Never a backlog frame. */
    void (*on_findings)(void *context, const pw_bed *bed, const pw_findings *findings);

    /* A bed is new, its readings have gone stale, or anything but its readings has changed. */
    void (*on_bed)(void *context, const pw_bed *bed);
    void (*on_bed_removed)(void *context, const pw_bed *bed);

    /* After PW_ALARM_CHANGE_CLEARED the alarm is off the list. */
    void (*on_alarm)(void *context, const pw_bed_alarm *alarm, pw_alarm_change change);

    /* The alarm leaves this server's list but goes on, because another server has its ward. */
    pw_alarm_visitor *on_alarm_handed_over;

    /* What pw_ward_servers gives has changed. */
    void (*on_servers)(void *context);

    /* Marks the tiers that have one of this observer's consoles, for a bed whose alarm sounds. */
    void (*find_consoles)(void *context, const pw_bed *bed, pw_coverage *coverage);

    struct pw_ward_observer *next; /* the ward's */
} pw_ward_observer;

/* The caller owns the observer, and keeps it alive until it is removed. */
void pw_ward_add_observer(pw_ward *ward, pw_ward_observer *observer);
void pw_ward_remove_observer(pw_ward *ward, pw_ward_observer *observer);

#endif
