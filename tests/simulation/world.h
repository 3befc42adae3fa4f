/*
 * All that surrounds the real pw_ward in a simulation: people, gateways, two servers, a database
 * and the station at which staff work. docs/testing.md says what is modelled and what must hold.
 *
 * Time moves in steps of a second, with one frame from each gateway, or leaps. A test, or a random
 * day (day.h), changes the plain fields and calls staff.h between steps. An oracle listens.
 */
#ifndef PW_TESTS_SIMULATION_WORLD_H
#define PW_TESTS_SIMULATION_WORLD_H

#include "algorithms/pipeline/assessment.h"
#include "server/ward/ward.h"
#include "support/macros.h"
#include "tests/simulation/database.h"

enum {
    SIM_STEP_MS = 1000,
    SIM_WARM_UP_MS = 4000,  /* for so long a pipeline that has started knows nothing */
    SIM_CATCH_UP_STEPS = 4, /* to write a journal, then read the roster, then apply it */
    SIM_MAX_PEOPLE = 80,
    SIM_MAX_SHOWN = 64,
    SIM_PULSE_BASE = 55, /* a person's pulse is this plus their number, and so says who they are */
};

typedef enum {
    SIM_WELL,
    SIM_DESATURATED,
    SIM_ASYSTOLE,
    SIM_FIBRILLATION,
    SIM_PULSELESS, /* with an ECG that goes on */
    SIM_HEALTH_COUNT
} sim_health;

typedef enum {
    SIM_PROBE = 1 << 0,
    SIM_ECG = 1 << 1,
    SIM_LINE = 1 << 2,
    SIM_ALL_SENSORS = (1 << 3) - 1,
} sim_sensors;

typedef struct {
    int person;      /* whom its sensors are on; 0 for nobody */
    unsigned fitted; /* the sim_sensors that it had when it booted */
    unsigned loose;  /* those that have come off */
    bool unplugged;  /* from the network */
    bool has_cuff;
    bool cyanosis;
    pw_cuff_state cuff;
    uint64_t boot_id;
    int64_t booted_ms;
    size_t spooled_from; /* every earlier sample is stored */
    int64_t on_paper_id; /* as in sim_sample */
} sim_gateway;

/* A server's end of a gateway. */
typedef struct {
    pw_device *device; /* NULL while it is closed */
    pw_patient_context patient;
    uint64_t boot_id;
    int64_t started_ms; /* of its pipeline; 0 if the next frame starts one */
    unsigned pulsed;    /* the sensors on which that pipeline has seen a pulse */
    int64_t heard_ms;
    int person; /* these two of the latest frame */
    pw_findings findings;
} sim_feed;

typedef struct {
    int64_t id;
    pw_alarm_kind kind;
    int bed;
    bool is_high;
    bool active;
    bool sounding;
    bool acknowledged;
} sim_shown_alarm;

/* What a server shows. */
typedef struct {
    bool watching; /* else it has no beds */
    const pw_bed *beds[SIM_BEDS];
    unsigned gateways[SIM_BEDS]; /* a bit for each that the bed lists */
    int bed_of[SIM_BEDS];        /* by gateway */
    /* These three stay as they last were while it is not watching. */
    int64_t unnamed_ids[SIM_BEDS]; /* by gateway, as in sim_sample */
    int64_t admission_ids[SIM_BEDS];
    bool standby[SIM_BEDS];
    struct {
        sim_shown_alarm items[SIM_MAX_SHOWN];
        size_t count;
    } alarms;
} sim_screen;

typedef struct sim_world sim_world;

typedef struct {
    sim_world *world;
    int index;
    bool cut_off;  /* from the database */
    pw_ward *ward; /* NULL while it is stopped */
    pw_ward_observer observer;
    sim_feed feeds[SIM_BEDS];
    sim_screen screen;
    int64_t watching_since_ms;

    /* These outlast a restart. */
    json_t *local_state;
    json_t *journal; /* kinds and rows, in turn */
    json_t *last_roster;
    bool has_unsaved_acts; /* the journal holds something that a person did */
    int lacking_steps;     /* until it knows all that staff did at the other, once that is saved */
    int64_t latest_id;
    int64_t id_clock_ahead_ms;

    int64_t renewed_ms;
    bool in_doubt;
    bool must_save_all;
    uint64_t digest;
    bool roster_is_arriving; /* it is read, but applied only after staff have had their turn */
} sim_server;

/* What a person did, as an oracle needs to know it. */
typedef enum {
    SIM_ACKNOWLEDGED, /* `alarm` */
    SIM_PAUSED,
    SIM_DISMISSED, /* the alarms of `bed`, which they were shown */
    SIM_MOVED,     /* the patient of `bed`, or its device, to `to` */
    SIM_CHARTED,   /* anything else */
} sim_act_kind;

typedef struct {
    sim_act_kind kind;
    int bed;
    int to;
    const sim_shown_alarm *alarm;
    const char *user;
} sim_act;

typedef struct {
    void *context;
    void (*on_step)(void *context);
    /* Comes once the ward has obeyed, with what the station showed until then. */
    void (*on_act)(void *context, const sim_act *act, const sim_screen *before);
    void (*on_alarm)(void *context, int server, const pw_bed_alarm *alarm, pw_alarm_change change);
} sim_listener;

struct sim_world {
    int64_t now_ms; /* the true time, and the servers' monotonic clocks */
    int64_t wall_ahead_ms;
    /* At some step the lease's holder was stopped, lacked paperwork, or was filing backlog. */
    bool clock_stepped_unseen;
    sim_health health[SIM_MAX_PEOPLE]; /* by person, from 1 */
    sim_gateway gateways[SIM_BEDS];
    sim_samples samples[SIM_BEDS];
    sim_server servers[SIM_SERVERS];
    int station; /* the server that staff look at. They turn to the other if it has no beds */
    bool broker_down;
    bool database_down;
    sim_database database;
    json_t *rows;          /* owns all that the database borrows */
    int64_t restored_ms;   /* when the database was last rolled back */
    unsigned relief_count; /* of orders to vent a cuff */
    pw_assessment without_sensors;
    sim_listener listener;
    bool tells_story; /* on the standard output */
};

/* Both servers run, and server 0 holds the lease. No sensor is on anybody. */
sim_world *sim_world_create(void);
void sim_world_destroy(sim_world *world);

void sim_run(sim_world *world, int seconds);

/* Skips whole seconds in which every frame and every renewal would be like the last. */
void sim_leap(sim_world *world, int64_t seconds);

/* Steps the wall clocks, and then runs for a second. */
void sim_step_clock(sim_world *world, int seconds);

/* Replaces the database by a copy that was made earlier, while a server held the lease. */
void sim_roll_back(sim_world *world, const sim_database *backup);

/* Adds a line to the story, with the time. */
__attribute__((format(printf, 2, 3))) void sim_tell(const sim_world *world, const char *format,
                                                    ...);

/* Three digits that stand for an id in the story. */
static inline int sim_short_id(int64_t id)
{
    return (int)(id % 997);
}

static inline int64_t sim_wall_ms(const sim_world *world)
{
    return world->now_ms + world->wall_ahead_ms;
}

static inline const sim_screen *sim_station(const sim_world *world)
{
    return &world->servers[world->station].screen;
}

/* NULL if the bed has no such alarm on its list. */
const sim_shown_alarm *sim_screen_find(const sim_screen *screen, int bed, pw_alarm_kind kind);

/* Reads every server's screen again, and finds the station. */
void sim_look(sim_world *world);

#endif
