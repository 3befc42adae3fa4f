/*
 * Slows the guessing of passwords. It counts by the guesser's address, so nobody can lock a nurse
 * out from another machine. Its size is fixed, it is handed the time, and all zeros is new.
 */
#ifndef PW_SERVER_WEB_ACCOUNTS_THROTTLE_H
#define PW_SERVER_WEB_ACCOUNTS_THROTTLE_H

#include <stdint.h>

#include "server/web/accounts/secret.h"

enum {
    PW_THROTTLE_SLOTS = 4096
};

typedef struct {
    pw_secret salt; /* set it, so that nobody can aim at another's slot */
    int64_t forgiven_ms[PW_THROTTLE_SLOTS];
} pw_throttle;

/* Counts a guess and returns 0, or else returns the milliseconds until one is allowed. */
int64_t pw_throttle_take(pw_throttle *throttle, const char *peer, const char *name, int64_t now_ms);

/* Takes back the count of a guess that was right. */
void pw_throttle_refund(pw_throttle *throttle, const char *peer, const char *name);

#endif
