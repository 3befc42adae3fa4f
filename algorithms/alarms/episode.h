/* The changes in the life of one alarm, each with its announcement. For the engine's own files. */
#ifndef PW_ALGORITHMS_ALARMS_EPISODE_H
#define PW_ALGORITHMS_ALARMS_EPISODE_H

#include <stdbool.h>

#include "algorithms/alarms/engine.h"

static inline bool pw_episode_awaits_answer(const pw_alarm *alarm)
{
    return alarm->state != PW_ALARM_STATE_INACTIVE && !alarm->acknowledged;
}

static inline void pw_episode_announce(const pw_alarm_engine *engine, const pw_alarm *alarm,
                                       pw_alarm_change change)
{
    engine->listener(engine->context, alarm, change);
}

/* Starts the time that this tier has to answer. It announces nothing. */
void pw_episode_call_tier(const pw_alarm_engine *engine, pw_alarm *alarm, pw_tier tier);

/* Makes the alarm active and at least as grave as its cause, whatever its state was. */
void pw_episode_activate(pw_alarm_engine *engine, pw_alarm_kind kind);

/* Its cause is seen to have ended. A latching alarm stays listed until somebody has answered it. */
void pw_episode_recover(pw_alarm_engine *engine, pw_alarm_kind kind);

/* Takes it off the list, to which it may return. */
void pw_episode_clear(pw_alarm_engine *engine, pw_alarm_kind kind);

/* Takes it off the list for good. */
void pw_episode_close(pw_alarm_engine *engine, pw_alarm_kind kind);

/* Sounds it again if it has outlasted its acknowledgement. */
void pw_episode_remind(pw_alarm_engine *engine, pw_alarm_kind kind);

/* Takes over an alarm from elsewhere, and merges it with any of its kind that is listed. */
void pw_episode_restore(pw_alarm_engine *engine, const pw_alarm *alarm);

#endif
