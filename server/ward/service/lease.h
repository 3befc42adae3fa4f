/*
 * This server's place among the others. Once a second it renews its leases on wards, and reads the
 * roster again if the database says that it has changed. docs/standby.md gives the rules.
 */
#ifndef PW_SERVER_WARD_SERVICE_LEASE_H
#define PW_SERVER_WARD_SERVICE_LEASE_H

#include "server/record/store/database.h"
#include "server/record/store/store.h"
#include "server/ward/ward.h"

enum {
    PW_DIGEST_TEXT_SIZE = 33
};

/* Set the first four fields, which must outlive it, and zero the rest. */
typedef struct {
    pw_ward *ward;
    pw_store *store;
    const char *url;
    const char *home_wards; /* ids between spaces */
    bool asking;
    bool released;
    int64_t asked_ms; /* these three are monotonic */
    int64_t renewed_ms;
    int64_t note_due_ms;
    bool in_doubt;
    char roster_digest[PW_DIGEST_TEXT_SIZE]; /* of the one that was applied */
    char latest_digest[PW_DIGEST_TEXT_SIZE];
    json_t *servers;
} pw_lease;

/*
 * Takes the first leases and reads the first roster, and waits for both. `behind` is set if the
 * database knows less than this server did when it stopped.
 */
bool pw_lease_start(pw_lease *lease, pw_database *database, bool *behind, pw_error *error);

/* Starts instead with the wards that this server last had. */
void pw_lease_resume(pw_lease *lease);

void pw_lease_tick(pw_lease *lease, int64_t now_ms, bool has_broker);

/* Lets another server have the wards at once. */
void pw_lease_release(pw_lease *lease);

void pw_lease_free(pw_lease *lease);

#endif
