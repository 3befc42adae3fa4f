#include "server/ward/admission.h"

#include <stdlib.h>

#include "algorithms/pipeline/assessment.h"
#include "server/ward/notify.h"
#include "server/ward/records.h"
#include "support/memory.h"
#include "support/text.h"

static bool is_listed(const pw_admission *admission, pw_alarm_kind kind)
{
    return admission->engine.alarms[kind].state != PW_ALARM_STATE_INACTIVE;
}

static pw_bed_alarm show(const pw_admission *admission, pw_alarm_kind kind)
{
    const pw_alarm *alarm = &admission->engine.alarms[kind];
    const pw_alarm_notes *notes = &admission->notes[kind];
    return (pw_bed_alarm){
        .id = notes->id,
        .bed = &admission->bed->shown,
        .kind = kind,
        .state = alarm->state,
        .priority = alarm->priority,
        .sounding = pw_alarm_engine_sounds(&admission->engine, alarm),
        .value = alarm->value,
        .limit = alarm->limit,
        .source = alarm->source,
        .words = alarm->words[0] != '\0' ? alarm->words : NULL,
        .unconfirmed = alarm->unconfirmed,
        .run_count = alarm->run_count,
        .started_ms = notes->started_ms,
        .acknowledged_by = alarm->acknowledged ? notes->acknowledged_by : NULL,
        .acknowledged_ms = alarm->acknowledged ? notes->acknowledged_ms : 0,
        .tier = alarm->escalation.tier,
        .received_by = alarm->escalation.received ? notes->received_by : NULL,
    };
}

void pw_admission_each_alarm(const pw_admission *admission, pw_alarm_visitor *visit, void *context)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (is_listed(admission, kind)) {
            pw_bed_alarm alarm = show(admission, kind);
            visit(context, &alarm);
        }
    }
}

static void note_change(pw_admission *admission, const pw_alarm *alarm, pw_alarm_change change)
{
    const pw_ward *ward = admission->bed->ward;
    pw_alarm_notes *notes = &admission->notes[alarm->kind];
    int64_t now_ms = pw_ward_now(ward).wall_ms;
    if (change == PW_ALARM_CHANGE_RAISED) {
        *notes = (pw_alarm_notes){.id = pw_ward_next_id(ward),
                                  .admission_id = admission->id,
                                  .started_ms = now_ms,
                                  .run_started_ms = now_ms};
    } else if (change == PW_ALARM_CHANGE_ACKNOWLEDGED) {
        notes->acknowledged_ms = now_ms;
        pw_text_copy(notes->acknowledged_by, sizeof notes->acknowledged_by, ward->actor);
    } else if (change == PW_ALARM_CHANGE_RECEIVED) {
        pw_text_copy(notes->received_by, sizeof notes->received_by, ward->actor);
    }
    bool active = alarm->state == PW_ALARM_STATE_ACTIVE;
    if (active && notes->ended_ms != 0) {
        notes->run_started_ms = now_ms;
        notes->ended_ms = 0;
    } else if (!active && notes->ended_ms == 0) {
        notes->ended_ms = now_ms;
    }
}

static void on_change(void *context, const pw_alarm *alarm, pw_alarm_change change)
{
    pw_admission *admission = context;
    note_change(admission, alarm, change);
    pw_bed_alarm shown = show(admission, alarm->kind);
    pw_notify_alarm(admission->bed->ward, &shown, change);
    pw_record_alarm_change(admission, alarm->kind, change);
}

pw_admission *pw_admission_create(pw_bed_state *bed)
{
    pw_admission *admission = pw_allocate(sizeof *admission);
    admission->bed = bed;
    admission->chart = bed->ward->blank_chart;
    pw_alarm_engine_init(&admission->engine, PW_PROFILE_ADULT, on_change, admission);
    /* Sets the engine's clock. */
    pw_assessment nothing;
    pw_assessment_clear(&nothing);
    pw_alarm_engine_step(&admission->engine, pw_ward_now(bed->ward).monotonic_ms, nothing.readings,
                         nothing.conditions);
    pw_admission_apply_chart(admission, NULL);
    return admission;
}

void pw_admission_close(pw_admission *admission, const char *user)
{
    pw_ward *ward = admission->bed->ward;
    ward->actor = user;
    pw_alarm_engine_finish(&admission->engine, pw_ward_now(ward).monotonic_ms);
    ward->actor = NULL;
    free(admission);
}

void pw_admission_apply_chart(pw_admission *admission, const char *user)
{
    pw_alarm_engine *engine = &admission->engine;
    pw_ward *ward = admission->bed->ward;
    bool empty = admission->id == 0 && !pw_bed_is_whole_ward(admission->bed);
    ward->actor = user;
    pw_alarm_engine_set_limits(engine, admission->chart.limits);
    pw_alarm_engine_set_extreme_rates(engine, admission->chart.extreme_rates);
    pw_alarm_engine_set_standby(engine, empty || admission->chart.standby);
    ward->actor = NULL;
}

bool pw_admission_is_named(const pw_admission *admission)
{
    return admission->chart.name[0] != '\0' || admission->chart.record_number[0] != '\0';
}

bool pw_admission_has_high_alarm(const pw_admission *admission)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (is_listed(admission, kind) &&
            admission->engine.alarms[kind].priority == PW_PRIORITY_HIGH) {
            return true;
        }
    }
    return false;
}

void pw_admission_take_alarm(pw_admission *admission, const pw_alarm *alarm,
                             const pw_alarm_notes *notes)
{
    pw_alarm_kind kind = alarm->kind;
    bool joins = is_listed(admission, kind);
    if (!joins) {
        admission->notes[kind] = *notes;
    }
    if (kind == PW_ALARM_CUFF_NOT_VENTED) {
        admission->bed->relief = (pw_relief){.wanted = true};
    }
    pw_alarm_engine_restore(&admission->engine, alarm);
    if (joins) {
        pw_record_alarm_in_place_of(admission, kind, notes->id);
    }
}

/* `from` and `to` may be the same admission. */
static void move_alarm(pw_admission *from, const pw_bed_state *left, pw_admission *to,
                       pw_alarm_kind kind)
{
    pw_bed_alarm shown = show(from, kind);
    shown.bed = &left->shown;
    pw_notify_handed_over(left->ward, &shown);

    pw_alarm alarm = from->engine.alarms[kind];
    pw_alarm_notes notes = from->notes[kind];
    pw_alarm_engine_withdraw(&from->engine, kind);
    pw_admission_take_alarm(to, &alarm, &notes);
}

void pw_admission_move_alarms(pw_admission *from, pw_admission *to, pw_priority least)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (!is_listed(from, kind) || from->engine.alarms[kind].priority < least) {
            continue;
        }
        if (is_listed(to, kind)) {
            pw_alarm_engine_restore(&to->engine, &from->engine.alarms[kind]);
        } else {
            move_alarm(from, from->bed, to, kind);
        }
    }
}

void pw_admission_bring_alarms(pw_admission *admission, pw_bed_state *left)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (is_listed(admission, kind)) {
            move_alarm(admission, left, admission, kind);
        }
    }
}
