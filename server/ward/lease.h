/*
 * This server's standing among the others. Once a second it renews its leases on wards, and reads
 * the roster again if the database says that it has changed. docs/standby.md gives the rules.
 */
#ifndef PW_SERVER_WARD_LEASE_H
#define PW_SERVER_WARD_LEASE_H

#include "server/record/store/database.h"
#include "server/ward/ward.h"
#include "support/buffer.h"

enum {
    PW_DIGEST_TEXT_SIZE = 33
};

/* Set the first two fields, which must outlive it, and zero the rest. */
typedef struct {
    const char *url;
    const char *home_wards; /* ids between spaces */
    bool asking;
    int64_t asked_ms; /* these three are monotonic */
    int64_t renewed_ms;
    int64_t remember_due_ms;
    bool in_doubt;
    char roster_digest[PW_DIGEST_TEXT_SIZE]; /* of the one that was applied */
    char latest_digest[PW_DIGEST_TEXT_SIZE];
    pw_buffer roster; /* kept for a time of doubt */
    json_t *servers;
} pw_lease;

/* Takes the first leases and reads the first roster, and waits for both. */
bool pw_lease_start(pw_ward *ward, pw_database *database, pw_error *error);

/* Starts instead with the wards that this server last had, as the locker remembers them. */
void pw_lease_resume(pw_ward *ward);

void pw_lease_tick(pw_ward *ward, int64_t now_ms);

/* Lets another server have the wards at once. */
void pw_lease_release(pw_ward *ward);

void pw_lease_free(pw_lease *lease);

#endif
