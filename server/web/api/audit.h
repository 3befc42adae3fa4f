/*
 * The record of who has read or changed what. Every call by a user to any route is entered as it
 * is answered, so no handler can forget. A query string is never kept, since it may hold a name.
 */
#ifndef PW_SERVER_WEB_API_AUDIT_H
#define PW_SERVER_WEB_API_AUDIT_H

#include <stdint.h>

struct pw_call;

/* Pages poll, so a read or a refusal that repeats within ten minutes is entered once. */
typedef struct {
    struct {
        uint64_t fingerprint;
        int64_t until_ms;
    } recent[1024];
} pw_audit;

void pw_audit_enter(pw_audit *audit, const struct pw_call *call, int status);

#endif
