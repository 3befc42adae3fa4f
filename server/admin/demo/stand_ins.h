/*
 * Two stand-ins for other makers' devices, so that the demo runs real drivers: a monitor that sends
 * HL7 over loopback, and an oximeter on a pseudo-terminal. Their patients are drawn, not modelled.
 */
#ifndef PW_SERVER_ADMIN_DEMO_STAND_INS_H
#define PW_SERVER_ADMIN_DEMO_STAND_INS_H

#include "support/error.h"

typedef enum {
    PW_STAND_IN_MONITOR,
    PW_STAND_IN_OXIMETER,
    PW_STAND_IN_COUNT
} pw_stand_in;

typedef struct pw_stand_ins pw_stand_ins;

/* They run on a thread of their own. Unless `calm`, the monitor alarms now and then. */
pw_stand_ins *pw_stand_ins_start(bool calm, pw_error *error);
void pw_stand_ins_stop(pw_stand_ins *stand_ins); /* accepts NULL */

/* What a gateway needs under [device]. */
const char *pw_stand_in_driver(pw_stand_in which);
const char *pw_stand_in_address(const pw_stand_ins *stand_ins, pw_stand_in which);

#endif
