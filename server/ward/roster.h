/*
 * Makes the ward follow the roster: the database's list of beds, with their gateways, patients,
 * alarms and leases. service/sql/roster.sql gives its form.
 */
#ifndef PW_SERVER_WARD_ROSTER_H
#define PW_SERVER_WARD_ROSTER_H

#include <stdbool.h>

#include <jansson.h>

typedef struct pw_ward pw_ward;

typedef enum {
    PW_ROSTER_CURRENT,
    /* It is old, and nobody can say who holds which lease. Every ward is then watched. */
    PW_ROSTER_IN_DOUBT,
} pw_roster_age;

void pw_roster_apply(pw_ward *ward, const json_t *roster, pw_roster_age age);

typedef enum {
    PW_START_WITH_DATABASE,
    PW_START_AFTER_LOSS,       /* the database may lack things that it was given */
    PW_START_WITHOUT_DATABASE, /* the roster is the last that this server read */
} pw_start_kind;

/*
 * Applies a server's first roster, changing it to agree with the local state wherever that knows
 * better. True if the database has turned out to be behind: call pw_ward_save_all then.
 */
bool pw_roster_start(pw_ward *ward, json_t *roster, pw_start_kind kind);

#endif
