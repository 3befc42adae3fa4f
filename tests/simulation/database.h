/*
 * A model of the database, for one ward. It follows the rules of migrations 031, 045 and 046 and of
 * roster.sql, and each function names the SQL that it stands for. Plain data, so a copy is a
 * backup. It borrows the rows that it is given, which must outlive it.
 */
#ifndef PW_TESTS_SIMULATION_DATABASE_H
#define PW_TESTS_SIMULATION_DATABASE_H

#include "server/ward/ports.h"

enum {
    SIM_BEDS = 4, /* each has one gateway, with the same number */
    SIM_PORTABLE = SIM_BEDS - 1,
    SIM_SERVERS = 2,
    SIM_NONE = -1, /* no server, or no bed, as for an alarm of the whole ward */
    SIM_LEASE_MS = 4000,
    SIM_REFILE_MS = 30000,
    /* Several times what a day brings. A table that is full ends the program. */
    SIM_MAX_ROWS = 512,
    SIM_MAX_SAMPLES = 4096,
};

/* Appends to a struct that has `items` and `count`, and gives the new item. */
#define SIM_APPEND(table)                                                                          \
    (&(table).items[sim_next_index(&(table).count, PW_COUNT_OF((table).items))])
size_t sim_next_index(size_t *count, size_t capacity);

extern const char *const SIM_BED_IDS[SIM_BEDS];
extern const char *const SIM_GATEWAY_IDS[SIM_BEDS];

/* SIM_NONE if the id is not among the SIM_BEDS of `ids`. */
int sim_index_of(const char *const *ids, const char *id);

/* One frame of a gateway. */
typedef struct {
    uint64_t boot_id;
    uint64_t sequence;
    int64_t taken_ms;
    int person;          /* whom the sensors were on; 0 for nobody */
    int64_t on_paper_id; /* the admission under which the station last showed the gateway */
    int64_t unnamed_ids[SIM_SERVERS]; /* the unnamed admission that each last showed, or 0 */

    int64_t stored_ms; /* 0 while it waits in the gateway's spool */
    bool stored_late;  /* by a server that had yet to hear of paperwork done at the other */
    int64_t wall_ms;
    int64_t admission_id;
} sim_sample;

typedef struct {
    sim_sample items[SIM_MAX_SAMPLES];
    size_t count;
} sim_samples;

typedef struct {
    int64_t id;
    int bed;
    json_t *stay;
} sim_admission_row;

typedef struct {
    int64_t id;
    int64_t admission_id;
    int bed;
    int server;
    int64_t started_ms;
    int64_t closed_ms; /* 0 while it is open */
    bool is_high;
    json_t *state;   /* the latest row of the server whose word counts */
    json_t *dissent; /* the other server's, or NULL */
    int dissenter;
} sim_alarm_row;

/* A row as it was given, which stands for its entries in alarm_runs, alarm_twins and events. */
typedef struct {
    size_t episode; /* in `alarms` */
    int64_t seen_as;
    const json_t *given;
} sim_alarm_entry;

/* An earlier patient of a gateway, who may have samples from after an association began. */
typedef struct {
    int64_t association_id;
    int64_t admission_id;
    int64_t saved_ms;
    bool checked;
} sim_suspect;

typedef struct {
    int64_t placement;
    int64_t revision;
    int64_t admission_id;
    json_t *snapshot; /* NULL until it is first saved */
    struct {
        pw_association items[SIM_MAX_ROWS];
        size_t count;
    } associations; /* these two of its gateway */
    struct {
        sim_suspect items[SIM_MAX_ROWS];
        size_t count;
    } suspects;
} sim_bed_row;

typedef struct {
    sim_samples *samples; /* of each gateway; no backup holds them */
    sim_bed_row beds[SIM_BEDS];
    struct {
        sim_admission_row items[SIM_MAX_ROWS];
        size_t count;
    } admissions;
    struct {
        sim_alarm_row items[SIM_MAX_ROWS];
        size_t count;
    } alarms;
    struct {
        sim_alarm_entry items[4 * SIM_MAX_ROWS];
        size_t count;
    } log;
    int holder; /* of the lease */
    int64_t expires_ms;
    int64_t seen_ms[SIM_SERVERS];
    int64_t steady_since_ms[SIM_SERVERS];
} sim_database;

void sim_database_write(sim_database *database, int server, pw_row_kind kind, json_t *row,
                        int64_t now_ms);

/* check_associations */
void sim_database_refile(sim_database *database, int64_t now_ms);

/* renew_leases. Returns the roster's digest. */
uint64_t sim_database_renew(sim_database *database, int server, int64_t now_ms);

/* release_leases.sql */
void sim_database_release(sim_database *database, int server);

/* roster.sql. A new reference. */
json_t *sim_database_roster(const sim_database *database, int server, int64_t now_ms);

/* These two give NULL if there is none. An alarm is found by a twin's id too. */
const sim_admission_row *sim_database_admission(const sim_database *database, int64_t id);
const sim_alarm_row *sim_database_alarm(const sim_database *database, int64_t id);

#endif
