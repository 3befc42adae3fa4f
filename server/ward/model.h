/*
 * The inside of a ward, for the files of this folder alone.
 *
 * A device owns its readings and conditions. An admission owns its chart and its alarms, and takes
 * them along when it moves. A bed is only a place, where one admission and some devices meet.
 */
#ifndef PW_SERVER_WARD_MODEL_H
#define PW_SERVER_WARD_MODEL_H

#include "algorithms/alarms/relief.h"
#include "algorithms/alarms/standby.h"
#include "algorithms/alarms/steadiness.h"
#include "proto/id.h"
#include "server/ward/bed_list.h"
#include "server/ward/functions.h"
#include "server/ward/observer.h"
#include "server/ward/ports.h"
#include "support/macros.h"

enum {
    PW_BED_LABEL_SIZE = 64,
    PW_ACTOR_SIZE = 64, /* a user's name */
};

typedef struct pw_ward pw_ward;
typedef struct pw_bed_state pw_bed_state;

struct pw_device {
    char id[PW_ID_SIZE];
    bool portable;
    pw_bed_state *home; /* the bed that it is enrolled for, which owns it */
    pw_bed_state *bed;  /* where it is: only a portable one ever leaves home */
    void *link;
    pw_associations associations;
    bool in_use; /* it has seen its present patient */
    bool overruled[PW_METRIC_COUNT];

    /* Of its live stream. Times are monotonic. */
    uint64_t boot_id;
    bool simulated;
    size_t event_count;
    pw_event_info events[PW_MAX_EVENTS];
    pw_functions functions;
    bool functions_in_doubt; /* its bedside monitor is not saying what it has */
    pw_steadiness steadiness;
    bool restarted; /* its pipeline has, and no findings have been taken since */
    bool online;
    int64_t heard_ms;       /* when the last live frame came, or the wait for one began */
    uint64_t next_sequence; /* 0 before the first frame */
    int64_t sampled_ms;     /* when that next frame began */

    /* From its latest frame. */
    int64_t measured_ms; /* the frame's end, on the wall clock */
    pw_reading readings[PW_METRIC_COUNT];
    pw_truth conditions[PW_CONDITION_COUNT];
    pw_device_status status; /* owns its report */
    bool has_cuff;
    pw_cuff_status cuff;
    const pw_pressure_source *pressure_estimated_from;
    bool pressure_uncorrected;
    const pw_wave_info *waves[PW_MAX_WAVES]; /* NULL after the last */

    pw_sensor_memory sensor_memory; /* as it was last saved */
    int64_t sensor_memory_due_ms;
};

/* What the ward adds to an alarm of the engine's, which knows no ids, names or dates. */
typedef struct {
    int64_t id;
    int64_t admission_id; /* under which it was raised, and stays filed */
    int64_t started_ms;
    int64_t run_started_ms;
    int64_t ended_ms; /* 0 while it is active */
    int64_t acknowledged_ms;
    char acknowledged_by[PW_ACTOR_SIZE];
    char received_by[PW_ACTOR_SIZE];
} pw_alarm_notes;

/*
 * An empty bed has one too, with no id. It is always in standby, and keeps the last patient's
 * limits for as long as the sensors stay on them. So whoever is there is watched all the same.
 */
typedef struct {
    int64_t id;
    int64_t admitted_ms;
    int64_t arrived_ms; /* in its present bed */
    pw_bed_state *bed;
    pw_chart chart;
    bool simulated;
    pw_presence presence;
    pw_standby standby;
    pw_functions functions;       /* that the patient has had, and so would miss */
    int64_t arm_cuff_ms;          /* of the latest reading by a bedside monitor; or 0 */
    pw_arm_cuff_reading arm_cuff; /* but for its time */
    pw_alarm_engine engine;
    pw_alarm_notes notes[PW_ALARM_KIND_COUNT];
} pw_admission;

/* Of two servers' accounts of a bed, that with the later placement wins, and then the revision. */
typedef struct {
    int64_t placement; /* changes with who is in the bed, and with which devices */
    int64_t revision;  /* changes with anything */
} pw_bed_version;

/*
 * Each ward also has one with an empty id, which holds the alarms that concern the whole ward. So
 * those are answered, escalated and recorded like any other.
 */
struct pw_bed_state {
    pw_bed shown; /* points into the rest */
    pw_ward *ward;
    char id[PW_ID_SIZE];
    char ward_id[PW_ID_SIZE];
    char label[PW_BED_LABEL_SIZE];
    char nurse[PW_ACTOR_SIZE];
    pw_bed_version version;
    bool leased; /* else this server only stands in for one that it cannot hear of */

    pw_admission *admission; /* owned, and never NULL */
    pw_device *own_device;   /* NULL if none is enrolled for it */
    pw_device *devices[PW_MAX_BED_DEVICES];
    size_t device_count;
    pw_relief relief;
    bool adt_refused; /* until somebody acknowledges that */

    /* While a roster is being applied. */
    const json_t *entry;
    bool is_new;
    bool newly_leased;
    bool changed;
};

struct pw_ward {
    pw_ward_ports ports;
    const char *server;
    pw_bed_list beds;
    pw_bed_list whole_wards;
    pw_truth conditions[PW_CONDITION_COUNT]; /* of the server itself */
    pw_ward_observer *observers;
    pw_chart blank_chart;
    pw_instant ticked;

    /* Why an alarm engine is being called, for the record. NULL at other times. */
    const char *actor;
    const pw_findings *findings;
};

static inline pw_bed_state *pw_bed_state_of(const pw_bed *bed)
{
    return PW_CONTAINER_OF(bed, pw_bed_state, shown);
}

static inline pw_bed_state *pw_bed_state_at(const pw_bed_list *list, size_t index)
{
    return pw_bed_state_of(list->items[index]);
}

static inline bool pw_bed_is_whole_ward(const pw_bed_state *bed)
{
    return bed->id[0] == '\0';
}

static inline pw_instant pw_ward_now(const pw_ward *ward)
{
    return ward->ports.now(ward->ports.context);
}

static inline int64_t pw_ward_next_id(const pw_ward *ward)
{
    return ward->ports.next_id(ward->ports.context);
}

#endif
