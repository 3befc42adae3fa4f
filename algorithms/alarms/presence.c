#include "algorithms/alarms/presence.h"

enum {
    /* Longer than it takes to turn or wash a patient with a sensor off. */
    ABSENT_MS = 30000
};

bool pw_shows_somebody(const pw_reading readings[PW_METRIC_COUNT],
                       const pw_truth conditions[PW_CONDITION_COUNT])
{
    bool shown = readings[PW_METRIC_PULSE_RATE].shown || readings[PW_METRIC_HEART_RATE].shown ||
                 readings[PW_METRIC_BP_MEAN].shown || readings[PW_METRIC_SPO2].shown;
    for (pw_alarm_kind kind = 0; !shown && kind < PW_CONDITION_COUNT; kind++) {
        shown = conditions[kind] == PW_TRUE && !pw_alarm_describe(kind)->technical;
    }
    return shown;
}

/* Any other reason, such as noise or a broken link, says that the monitor does not know. */
static bool sensors_are_off(const pw_reading *readings)
{
    pw_reason pulse = readings[PW_METRIC_PULSE_RATE].reason;
    pw_reason heart = readings[PW_METRIC_HEART_RATE].reason;
    return (pulse == PW_REASON_PROBE_OFF || pulse == PW_REASON_NO_SENSOR) &&
           (heart == PW_REASON_LEADS_OFF || heart == PW_REASON_NO_SENSOR) && pulse != heart;
}

void pw_presence_step(pw_presence *presence, int64_t now_ms,
                      const pw_reading readings[PW_METRIC_COUNT],
                      const pw_truth conditions[PW_CONDITION_COUNT])
{
    if (pw_shows_somebody(readings, conditions)) {
        *presence = (pw_presence){.attached = true};
    } else if (!sensors_are_off(readings)) {
        presence->off = false;
    } else if (!presence->off) {
        presence->off = true;
        presence->off_since_ms = now_ms;
    } else if (now_ms - presence->off_since_ms >= ABSENT_MS) {
        presence->attached = false;
    }
}

bool pw_presence_has_ended(const pw_presence *presence)
{
    return presence->off && !presence->attached;
}
