#include "server/ward/reconciliation.h"

#include "server/ward/json_fields.h"
#include "server/ward/placement.h"
#include "server/ward/records.h"
#include "server/ward/ward.h"

/* An earlier release left alarms open whose patients had gone. Those name no holder. */
static bool belongs_here(const pw_bed_state *bed, const json_t *alarm)
{
    return json_is_integer(json_object_get(alarm, "holder")) ||
           pw_json_integer(alarm, "admission") == bed->admission->id;
}

/*
 * The roster lags behind this server: it may list an alarm at a bed that the patient has left, or
 * one that has just ended. So this server's own count only as it takes the bed on.
 */
static bool is_news(const pw_bed_state *bed, const json_t *alarm)
{
    bool mine = pw_json_flag(alarm, "mine");
    pw_bed_alarm listed;
    if (pw_ward_find_alarm(bed->ward, pw_json_integer(alarm, "id"), &listed)) {
        return !mine && listed.bed == &bed->shown;
    }
    return !mine || bed->is_new || bed->newly_leased;
}

static bool has_own(const json_t *alarms, int64_t id)
{
    for (size_t i = 0; i < json_array_size(alarms); i++) {
        const json_t *alarm = json_array_get(alarms, i);
        if (pw_json_integer(alarm, "id") == id) {
            return pw_json_flag(alarm, "mine");
        }
    }
    return false;
}

/* Another server may have closed one, while this one could not be heard. */
static bool lacks_any(const json_t *alarms, const pw_admission *admission)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (admission->engine.alarms[kind].state != PW_ALARM_STATE_INACTIVE &&
            !has_own(alarms, admission->notes[kind].id)) {
            return true;
        }
    }
    return false;
}

void pw_reconcile_alarms(pw_bed_state *bed)
{
    const json_t *alarms = json_object_get(bed->entry, "alarms");
    if (bed->leased && lacks_any(alarms, bed->admission)) {
        pw_record_alarms(bed->admission);
    }
    for (size_t i = 0; i < json_array_size(alarms); i++) {
        const json_t *alarm = json_array_get(alarms, i);
        if (belongs_here(bed, alarm) && is_news(bed, alarm)) {
            pw_bed_restore_alarm(bed, alarm);
        }
    }
}
