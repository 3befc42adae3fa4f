/*
 * Renews the certificates in an installation's folder. Each keeps its key, so one public file is
 * all that changes, and the old certificate stays good until it expires: there is no gap.
 */
#ifndef PW_SERVER_ADMIN_SETUP_RENEWAL_H
#define PW_SERVER_ADMIN_SETUP_RENEWAL_H

#include "server/record/store/database.h"

typedef struct {
    const char *installation; /* its folder */
    int within_days;          /* renew what expires sooner than this */
    /* Hears of each. `next_step` is what the administrator has yet to do. */
    void (*on_renewed)(const char *path, const char *next_step);
} pw_renewal;

/* Also brings the broker's revocation list up to date with the database. */
bool pw_renew_certificates(pw_database *database, const pw_renewal *renewal, pw_error *error);

#endif
