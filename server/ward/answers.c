#include "server/ward/answers.h"

#include "server/ward/placement.h"
#include "server/ward/records.h"
#include "server/ward/view.h"

void pw_alarm_acknowledge(const pw_bed_alarm *alarm, const char *user)
{
    pw_bed_state *bed = pw_bed_state_of(alarm->bed);
    bed->ward->actor = user;
    pw_alarm_engine_acknowledge(&bed->admission->engine, alarm->kind);
    bed->ward->actor = NULL;
    bed->adt_refused &= alarm->kind != PW_ALARM_ADT_REFUSED;
    /* The nurse accepts that the patient goes on with the sensors that are left. */
    if (alarm->kind == PW_ALARM_SENSOR_MISSING) {
        bed->admission->functions = (pw_functions){0};
        pw_bed_save_progress(bed);
    }
}

void pw_alarm_confirm_receipt(const pw_bed_alarm *alarm, const char *user)
{
    pw_bed_state *bed = pw_bed_state_of(alarm->bed);
    bed->ward->actor = user;
    pw_alarm_engine_receive(&bed->admission->engine, alarm->kind);
    bed->ward->actor = NULL;
}

bool pw_alarm_pass_on(const pw_bed_alarm *alarm, pw_coverage others, const char *user)
{
    pw_bed_state *bed = pw_bed_state_of(alarm->bed);
    bed->ward->actor = user;
    bool passed = pw_alarm_engine_pass_on(&bed->admission->engine, alarm->kind, others);
    bed->ward->actor = NULL;
    return passed;
}

void pw_bed_pause_audio(const pw_bed *bed, bool paused, const char *user)
{
    pw_bed_state *state = pw_bed_state_of(bed);
    pw_alarm_engine *engine = &state->admission->engine;
    if (!paused && !engine->paused) {
        return;
    }
    pw_record_event(state, paused ? "audio_paused" : "audio_resumed", user, json_object());
    /* The alarms' observers read this as they hear of the pause. */
    state->shown.audio_paused_until_ms =
        paused ? pw_ward_now(state->ward).wall_ms + PW_AUDIO_PAUSE_MS : 0;
    state->ward->actor = user;
    pw_alarm_engine_pause(engine, paused);
    state->ward->actor = NULL;
    pw_bed_show(state);
}
