/*
 * Takes bedside monitors' alarms into an engine. Private to this folder.
 *
 * A relayed alarm is one more cause of our alarm for the same event, so the two are one episode.
 * It has no delay, and no other alarm holds it back. Those for which we have no row share a row
 * with the others of their priority.
 */
#ifndef PW_ALGORITHMS_ALARMS_RELAY_H
#define PW_ALGORITHMS_ALARMS_RELAY_H

#include "algorithms/alarms/engine.h"

/* Follows each step of the causes. Returns whether any alarm is relayed. */
bool pw_relay_add_causes(pw_alarm_engine *engine);

/* Whether the alarm stood on a monitor's word alone, and that monitor has ended it. */
bool pw_relay_has_ended(const pw_alarm_engine *engine, pw_alarm_kind kind);

typedef enum {
    PW_RELAY_SAME,
    PW_RELAY_REWORDED,
    PW_RELAY_NEWS, /* a shared row has gained an alarm since it was acknowledged */
} pw_relay_change;

/* Gives a copy of an alarm that is due the words of what is relayed now, which may be none. */
pw_relay_change pw_relay_update_words(const pw_alarm_engine *engine, pw_alarm *alarm);

#endif
