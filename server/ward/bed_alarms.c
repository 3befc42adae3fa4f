#include "server/ward/bed_alarms.h"

#include <math.h>
#include <string.h>

#include "server/record/store/row_id.h"
#include "server/ward/json_fields.h"
#include "server/ward/memory.h"
#include "server/ward/records.h"
#include "server/ward/state.h"
#include "support/clock.h"
#include "support/text.h"

enum {
    /* A pipeline that has just started needs this long to find a condition again. */
    WARM_UP_MS = 15000
};

static pw_bed_alarm show(const pw_bed_state *bed, const pw_alarm *alarm)
{
    const pw_alarm_notes *notes = &bed->notes[alarm->kind];
    return (pw_bed_alarm){
        .id = notes->id,
        .bed = &bed->shown,
        .kind = alarm->kind,
        .state = alarm->state,
        .priority = alarm->priority,
        .sounding = pw_alarm_engine_sounds(&bed->engine, alarm),
        .value = alarm->value,
        .limit = alarm->limit,
        .started_ms = notes->started_ms,
        .acknowledged_by = alarm->acknowledged ? notes->acknowledged_by : NULL,
        .acknowledged_ms = alarm->acknowledged ? notes->acknowledged_ms : 0,
        .tier = alarm->escalation.tier,
        .received_by = alarm->escalation.received ? notes->received_by : NULL,
    };
}

void pw_bed_each_alarm(const pw_bed_state *bed, pw_alarm_visitor *visit, void *context)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (bed->engine.alarms[kind].state != PW_ALARM_STATE_INACTIVE) {
            pw_bed_alarm alarm = show(bed, &bed->engine.alarms[kind]);
            visit(context, &alarm);
        }
    }
}

static void note_change(pw_bed_state *bed, const pw_alarm *alarm, pw_alarm_change change)
{
    pw_alarm_notes *notes = &bed->notes[alarm->kind];
    int64_t now_ms = pw_wall_ms();
    if (change == PW_ALARM_CHANGE_RAISED) {
        *notes = (pw_alarm_notes){.id = pw_row_id_next(), .started_ms = now_ms};
    } else if (change == PW_ALARM_CHANGE_ACKNOWLEDGED) {
        notes->acknowledged_ms = now_ms;
        pw_text_copy(notes->acknowledged_by, sizeof notes->acknowledged_by, bed->actor);
    } else if (change == PW_ALARM_CHANGE_RECEIVED) {
        pw_text_copy(notes->received_by, sizeof notes->received_by, bed->actor);
    }
    if (alarm->state == PW_ALARM_STATE_ACTIVE) {
        notes->ended_ms = 0;
    } else if (notes->ended_ms == 0) {
        notes->ended_ms = now_ms;
    }
}

static void on_change(void *context, const pw_alarm *alarm, pw_alarm_change change)
{
    pw_bed_state *bed = context;
    note_change(bed, alarm, change);
    pw_bed_alarm shown = show(bed, alarm);
    pw_ward_tell_alarm(bed->ward, &shown, change);
    pw_remember_alarms(bed);
    pw_record_alarm(&shown, change);
}

void pw_bed_reset_alarms(pw_bed_state *bed)
{
    int64_t now_ms = pw_monotonic_ms();
    pw_alarm_engine_finish(&bed->engine, now_ms);
    pw_alarm_engine_init(&bed->engine, PW_PROFILE_ADULT, on_change, bed);
    memset(bed->conditions, 0, sizeof bed->conditions);
    memset(bed->carried, 0, sizeof bed->carried);
    bed->steadiness = (pw_steadiness){0};
    bed->shown.audio_paused_until_ms = 0;
    /* Sets the engine's clock. */
    pw_alarm_engine_step(&bed->engine, now_ms, (pw_reading[PW_METRIC_COUNT]){0},
                         (pw_truth[PW_CONDITION_COUNT]){0});
}

/* Silence is no sign that the patient is better, so only the equipment's conditions give way. */
void pw_bed_lose_conditions(pw_bed_state *bed)
{
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        bed->conditions[kind] &= !pw_alarm_describe(kind)->technical;
    }
    bed->conditions[PW_ALARM_GATEWAY_OFFLINE] = bed->admission.id != 0;
}

/* A pipeline that has seen no breath cannot find apnoea, however long it has run. */
static bool is_warming_up(const pw_bed_state *bed, pw_alarm_kind kind, int64_t now_ms)
{
    pw_reading breathing = bed->shown.readings[PW_METRIC_RESP_RATE];
    return now_ms < bed->warm_ms ||
           (kind == PW_ALARM_APNOEA && !breathing.shown && breathing.reason == PW_REASON_SEARCHING);
}

void pw_bed_take_conditions(pw_bed_state *bed, const pw_truth conditions[PW_CONDITION_COUNT],
                            bool afresh, int64_t now_ms)
{
    if (afresh) {
        memcpy(bed->carried, bed->conditions, sizeof bed->carried);
        bed->carried[PW_ALARM_GATEWAY_OFFLINE] = false;
        bed->carried[PW_ALARM_CUFF_NOT_VENTED] = false;
        bed->warm_ms = now_ms + WARM_UP_MS;
    }
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        bed->carried[kind] &= conditions[kind] != PW_TRUE && is_warming_up(bed, kind, now_ms);
        bed->conditions[kind] = conditions[kind] == PW_TRUE || bed->carried[kind];
    }
    bed->conditions[PW_ALARM_LINK_UNSTEADY] = pw_steadiness_step(&bed->steadiness, now_ms, afresh);
}

/* Then no confirmation can ever come, and the alarm for its lack would stand for ever. */
static bool cuff_is_gone(const pw_bed_state *bed)
{
    if (bed->shown.online) {
        return pw_layout_find(&bed->boot.layout, PW_ROLE_CUFF_STATUS, 0) < 0;
    }
    return bed->gateway_id[0] == '\0' && bed->admission.id == 0;
}

static void relieve_cuff(pw_bed_state *bed, int64_t now_ms)
{
    if (bed->relief.wanted && cuff_is_gone(bed)) {
        bed->relief = (pw_relief){0};
    }
    const pw_cuff_status *cuff = bed->shown.has_cuff ? &bed->shown.cuff : NULL;
    pw_relief_action action =
        pw_relief_step(&bed->relief, now_ms, bed->conditions[PW_ALARM_CYANOSIS], cuff);
    if (action == PW_RELIEF_ORDER || action == PW_RELIEF_ORDER_AGAIN) {
        pw_orders_post(bed, &(pw_command){.kind = PW_COMMAND_CUFF_RELIEVE});
    }
    if (action == PW_RELIEF_ORDER) {
        pw_record_event(bed, "cuff_ordered", NULL, json_pack("{s:s}", "action", "relieve"));
    } else if (action == PW_RELIEF_CONFIRMED) {
        pw_record_event(
            bed, "cuff_vented", NULL,
            json_pack("{s:I}", "after_ms", (json_int_t)(now_ms - bed->relief.wanted_ms)));
    }
    bed->conditions[PW_ALARM_CUFF_NOT_VENTED] = pw_relief_is_overdue(&bed->relief, now_ms);
}

static bool is_sounding(const pw_alarm_engine *engine)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (pw_alarm_engine_sounds(engine, &engine->alarms[kind])) {
            return true;
        }
    }
    return false;
}

void pw_bed_step_alarms(pw_bed_state *bed, int64_t now_ms)
{
    relieve_cuff(bed, now_ms);
    pw_truth conditions[PW_CONDITION_COUNT];
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        conditions[kind] = pw_truth_of(bed->conditions[kind]);
    }
    pw_alarm_engine_step(&bed->engine, now_ms, bed->shown.readings, conditions);
    if (is_sounding(&bed->engine)) {
        pw_alarm_engine_escalate(&bed->engine, pw_ward_find_consoles(bed));
    }
    if (bed->shown.audio_paused_until_ms != 0 && !bed->engine.paused) {
        bed->shown.audio_paused_until_ms = 0;
        pw_record_event(bed, "audio_resumed", NULL, json_object());
        pw_ward_tell_bed(bed);
    }
}

static float number_in(const json_t *object, const char *key)
{
    const json_t *number = json_object_get(object, key);
    return json_is_number(number) ? (float)json_number_value(number) : NAN;
}

static pw_alarm_notes read_notes(const json_t *stored)
{
    pw_alarm_notes notes = {.id = pw_json_integer(stored, "id"),
                            .started_ms = pw_json_integer(stored, "started_ms"),
                            .ended_ms = pw_json_integer(stored, "ended_ms"),
                            .acknowledged_ms = pw_json_integer(stored, "acknowledged_ms")};
    pw_text_copy(notes.acknowledged_by, sizeof notes.acknowledged_by,
                 pw_json_text(stored, "acknowledged_by"));
    return notes;
}

void pw_bed_restore_alarm(pw_bed_state *bed, const json_t *stored)
{
    pw_alarm alarm = {.value = number_in(stored, "value"), .limit = number_in(stored, "limit")};
    if (!pw_alarm_find(pw_json_text(stored, "alarm"), &alarm.kind) ||
        !pw_priority_find(pw_json_text(stored, "priority"), &alarm.priority) ||
        pw_json_integer(stored, "admission") != bed->admission.id) {
        return;
    }
    if (bed->engine.alarms[alarm.kind].state != PW_ALARM_STATE_INACTIVE) {
        /* Both servers raised it. Writing ours makes the row that they share this server's. */
        pw_bed_alarm own = show(bed, &bed->engine.alarms[alarm.kind]);
        pw_record_alarm(&own, PW_ALARM_CHANGE_RESTORED);
        return;
    }
    pw_alarm_notes *notes = &bed->notes[alarm.kind];
    *notes = read_notes(stored);
    int64_t to_engine_ms = pw_monotonic_ms() - pw_wall_ms();
    alarm.state = notes->ended_ms == 0 ? PW_ALARM_STATE_ACTIVE : PW_ALARM_STATE_LATCHED;
    alarm.raised_ms = notes->started_ms + to_engine_ms;
    alarm.ended_ms = notes->ended_ms + to_engine_ms;
    alarm.acknowledged = notes->acknowledged_ms != 0 && alarm.state == PW_ALARM_STATE_ACTIVE;
    alarm.acknowledged_ms = notes->acknowledged_ms + to_engine_ms;
    if (alarm.kind < PW_CONDITION_COUNT && alarm.state == PW_ALARM_STATE_ACTIVE) {
        bed->conditions[alarm.kind] = true;
    }
    if (alarm.kind == PW_ALARM_CUFF_NOT_VENTED) {
        bed->relief = (pw_relief){.wanted = true};
    }
    pw_alarm_engine_restore(&bed->engine, &alarm);
}
