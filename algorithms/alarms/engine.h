/*
 * One patient's alarms: readings, conditions and the acts of staff in, changes of state out.
 *
 * The engine is a pure state machine. It has no clock, I/O or heap: the caller owns the struct and
 * hands it the time, in milliseconds from any origin, which must never run backwards. An act takes
 * place at the time of the latest step. A patient has at most one alarm of each kind at a time.
 *
 * A step judges each alarm's cause (causes.h), asks whether another alarm speaks for it
 * (inhibition.h), and moves its episode on (episode.h). A cause that is unknown changes nothing.
 * docs/alarms.md gives the rules.
 */
#ifndef PW_ALGORITHMS_ALARMS_ENGINE_H
#define PW_ALGORITHMS_ALARMS_ENGINE_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/alarms/causes.h"
#include "algorithms/alarms/escalation.h"
#include "algorithms/catalog/alarm.h"
#include "algorithms/catalog/reading.h"
#include "algorithms/catalog/truth.h"
#include "proto/monitor_report.h"

enum {
    PW_AUDIO_PAUSE_MS = 120000,
    /* An alarm whose cause is back within this time of its last run rejoins its episode. It is as
     * long as the acknowledgement of a medium alarm lasts, and never lengthens one. */
    PW_ALARM_REJOIN_MS = 300000,
    /* A cause that is unknown for this long has lost its sensor, not merely its link. */
    PW_ALARM_SENSOR_GONE_MS = 30000,
    PW_ALARM_WORDS_SIZE = 128,
};

typedef enum {
    PW_ALARM_STATE_INACTIVE,
    PW_ALARM_STATE_ACTIVE,
    PW_ALARM_STATE_LATCHED, /* its condition has ended, but nobody has acknowledged it */
} pw_alarm_state;

/*
 * An episode begins with RAISED or RESTORED. CLEARED takes it off the list, and is its end unless
 * RETURNED follows. A run begins with RAISED, RECURRED or RETURNED, and ends when the state leaves
 * ACTIVE.
 */
typedef enum {
    PW_ALARM_CHANGE_RAISED,
    PW_ALARM_CHANGE_RESTORED, /* it was raised by an earlier run, or by another server */
    PW_ALARM_CHANGE_WORSENED, /* its priority rose, or its value fell away since it was answered */
    PW_ALARM_CHANGE_LINGERED, /* it has outlasted its acknowledgement */
    PW_ALARM_CHANGE_ACKNOWLEDGED,
    PW_ALARM_CHANGE_PAUSED,
    PW_ALARM_CHANGE_RESUMED,
    PW_ALARM_CHANGE_RECEIVED,
    PW_ALARM_CHANGE_ESCALATED,
    PW_ALARM_CHANGE_LATCHED,
    PW_ALARM_CHANGE_RECURRED, /* its condition came back while it was latched */
    PW_ALARM_CHANGE_CLEARED,
    PW_ALARM_CHANGE_RETURNED,   /* its condition came back soon after it was cleared */
    PW_ALARM_CHANGE_REWORDED,   /* a bedside monitor says something else of it */
    PW_ALARM_CHANGE_REASSIGNED, /* it calls another nurse */
    PW_ALARM_CHANGE_COUNT
} pw_alarm_change;

extern const char *const pw_alarm_change_names[PW_ALARM_CHANGE_COUNT];

typedef struct {
    pw_alarm_kind kind;
    pw_alarm_state state;
    pw_priority priority; /* never falls within an episode */
    float value;          /* a limit alarm's worst value so far; else NAN */
    float limit;          /* the limit that it crossed; else NAN */
    int64_t raised_ms;
    int64_t ended_ms; /* when its condition ended; meaningless while it is active */
    bool acknowledged;
    float acknowledged_value; /* these two if it is acknowledged */
    int64_t acknowledged_ms;
    pw_escalation escalation;
    unsigned run_count;              /* with the present one */
    int64_t run_started_ms;          /* of the latest run */
    pw_source source;                /* of `value` */
    char words[PW_ALARM_WORDS_SIZE]; /* of the bedside monitor that raises it too; else empty */
    bool unconfirmed;                /* the pulse contradicts that monitor */
    uint32_t relayed_codes;          /* a hash of the codes behind those words */
} pw_alarm;

/* The alarms that stand at a patient's bedside monitors. All zeros is a patient who has none. */
typedef struct {
    size_t monitor_count;
    bool is_complete; /* every monitor is live, so an alarm that is not here has ended */
    size_t count;
    pw_monitor_alarm alarms[PW_MONITOR_MAX_ALARMS];
} pw_relayed_alarms;

/* Adds one monitor. If there is no room for all, those of the lowest priority are left out. */
void pw_relayed_alarms_add(pw_relayed_alarms *relayed, const pw_monitor_report *report);

/* Hears each change once it is made. It must not change the engine. */
typedef void pw_alarm_listener(void *context, const pw_alarm *alarm, pw_alarm_change change);

/* Of an alarm that is not listed, since another speaks for it. */
typedef struct {
    bool is_held; /* it would stand otherwise */
    pw_alarm_kind by;
    int64_t doubted_ms; /* how long it has looked like more than the other alarm tells */
} pw_inhibition;

/* What the engine remembers of a kind of alarm, beside what it announces. */
typedef struct {
    int64_t unknown_ms; /* how long its cause has been unknown, while it is listed or held back */
    bool may_return;    /* nobody has closed its episode */
    pw_inhibition inhibition;
} pw_alarm_progress;

/* Plain data, which may be copied. Read any field; change them only through the functions below. */
typedef struct {
    pw_alarm alarms[PW_ALARM_KIND_COUNT];
    pw_alarm_progress progress[PW_ALARM_KIND_COUNT];
    pw_alarm_causes causes;
    pw_relayed_alarms relayed;
    pw_limits limits[PW_METRIC_COUNT];
    pw_limits extreme_rates;
    bool is_idle; /* no alarm is listed or held back */
    bool standby;
    bool paused;
    int64_t paused_until_ms;
    int64_t stepped_ms;
    pw_alarm_listener *listener;
    void *context;
} pw_alarm_engine;

/* Starts with no alarm, and with the profile's limits. */
void pw_alarm_engine_init(pw_alarm_engine *engine, pw_profile profile, pw_alarm_listener *listener,
                          void *context);

/* Takes what is true at `now_ms`, as a pw_findings has it. Step at least once a second. */
void pw_alarm_engine_step(pw_alarm_engine *engine, int64_t now_ms,
                          const pw_reading readings[PW_METRIC_COUNT],
                          const pw_truth conditions[PW_CONDITION_COUNT]);

/* Says what bedside monitors alarm for, from the next step on. */
void pw_alarm_engine_relay(pw_alarm_engine *engine, const pw_relayed_alarms *relayed);

/* Calls on the next tier for each sounding alarm that is due. Where there are consoles, call it
 * after each step. */
void pw_alarm_engine_escalate(pw_alarm_engine *engine, pw_coverage coverage);

/* Whether a screen must sound this alarm of the engine's now. */
bool pw_alarm_engine_sounds(const pw_alarm_engine *engine, const pw_alarm *alarm);

/* Whether the alarm's cause holds and its delay is served: it would stand now, but for standby. */
bool pw_alarm_engine_is_due(const pw_alarm_engine *engine, pw_alarm_kind kind);

/* The alarm's cause as it was last judged. It is false only once a recovery has been seen. */
pw_truth pw_alarm_engine_cause(const pw_alarm_engine *engine, pw_alarm_kind kind);

/* These three return false if there was nothing to do. */

/* Silences an alarm for a time. It ends one that is latched, or whose cause has been unknown for
 * PW_ALARM_SENSOR_GONE_MS, even if that one is acknowledged already. */
bool pw_alarm_engine_acknowledge(pw_alarm_engine *engine, pw_alarm_kind kind);
/* A console of the alarm's present tier shows it. */
bool pw_alarm_engine_receive(pw_alarm_engine *engine, pw_alarm_kind kind);
/* Whoever has the alarm cannot come. */
bool pw_alarm_engine_pass_on(pw_alarm_engine *engine, pw_alarm_kind kind, pw_coverage coverage);

/* The patient has another nurse, so each alarm that waits for the nurse needs a new receipt. */
void pw_alarm_engine_change_nurse(pw_alarm_engine *engine);

/* Begins PW_AUDIO_PAUSE_MS of quiet, or ends it. A new alarm of high priority ends it too. */
void pw_alarm_engine_pause(pw_alarm_engine *engine, bool paused);

/* In standby causes are still judged, but only what inhibitions.def lets through is listed. */
void pw_alarm_engine_set_standby(pw_alarm_engine *engine, bool standby);

void pw_alarm_engine_set_limits(pw_alarm_engine *engine, const pw_limits limits[PW_METRIC_COUNT]);

/* A pulse beyond these is bradycardia or tachycardia, unless an ECG shows otherwise. */
void pw_alarm_engine_set_extreme_rates(pw_alarm_engine *engine, pw_limits rates);

/* Forgets an alarm and its episode with no announcement, as when it has moved to another engine. */
void pw_alarm_engine_withdraw(pw_alarm_engine *engine, pw_alarm_kind kind);

/*
 * Takes over an alarm that stood elsewhere, with its times on this clock; any that lie after the
 * latest step are brought back to it. If one of its kind is listed, RESTORED announces the two as
 * one, which is as old, as grave and as loud as either.
 */
void pw_alarm_engine_restore(pw_alarm_engine *engine, const pw_alarm *alarm);

/* Ends every episode, because the patient has left or the recording is over. */
void pw_alarm_engine_finish(pw_alarm_engine *engine, int64_t now_ms);

#endif
