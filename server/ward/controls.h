/* What staff can ask of a bed's devices. */
#ifndef PW_SERVER_WARD_CONTROLS_H
#define PW_SERVER_WARD_CONTROLS_H

#include "server/ward/bed.h"
#include "server/ward/ports.h"

/*
 * If one of these returns true, `reply` is called exactly once and later: when the gateway
 * answers, when a few seconds have passed, or when the ward stops.
 */

/* Asks a simulated gateway to change its patient. */
bool pw_bed_simulate(const pw_bed *bed, const char *event, pw_ward_reply *reply, void *context,
                     pw_error *error);

/* Takes "start", "stop" or "change_finger". False for anything else. */
bool pw_cuff_action_find(const char *name, pw_command_kind *action);

/* Only a stop is allowed while an alarm for cyanosis waits to be acknowledged. */
bool pw_bed_command_cuff(const pw_bed *bed, pw_command_kind action, const char *user,
                         pw_ward_reply *reply, void *context, pw_error *error);

#endif
