/*
 * Decides when alarms must come back on, for a patient in standby or a bed that is listed as empty.
 *
 * Whoever switches alarms off dismisses what stands at that moment, and nothing else. Anything new
 * ends the standby, and so does a pulse that returns or stays. Dismissing an arrest confirms a
 * death: then nothing alarms until there is life again, or the sensors have been off for a while.
 */
#ifndef PW_ALGORITHMS_ALARMS_STANDBY_H
#define PW_ALGORITHMS_ALARMS_STANDBY_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/alarms/engine.h"
#include "algorithms/alarms/presence.h"

/* All zeros dismisses nothing. */
typedef struct {
    bool dismissed[PW_ALARM_KIND_COUNT];
    bool was_high[PW_ALARM_KIND_COUNT]; /* it was dismissed at high priority */
    bool death_confirmed;
    bool left; /* the sensors have since been seen to come off */
    bool alive;
    int64_t alive_since_ms;
    int64_t ends_ms; /* when it will end if the pulse goes on; 0 while there is none */
} pw_standby;

/*
 * Call it before the engine goes into standby. `alarms_seen` is false for a hospital's message or a
 * patient who moves. Those dismiss only a medium alarm that somebody has acknowledged.
 */
pw_standby pw_standby_begin(const pw_alarm_engine *engine, bool alarms_seen);

/*
 * Whether the standby must end for an alarm that comes from another admission or another server,
 * since whoever began it may not have been shown that one.
 */
bool pw_standby_yields_to(const pw_standby *standby, const pw_alarm *alarm);

/* Call it after each step of the engine, with the same readings. True once standby must end. */
bool pw_standby_step(pw_standby *standby, const pw_alarm_engine *engine,
                     const pw_presence *presence, const pw_reading readings[PW_METRIC_COUNT]);

#endif
