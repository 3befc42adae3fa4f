#include "server/ward/monitor.h"

#include <stdlib.h>
#include <string.h>

#include "server/ward/admission.h"
#include "server/ward/cuff_relief.h"
#include "server/ward/device.h"
#include "server/ward/notify.h"
#include "server/ward/placement.h"
#include "server/ward/records.h"
#include "server/ward/view.h"
#include "support/text.h"
#include "support/utf8.h"

enum {
    /* As in ingest, which dates frames anew after a step of this size. */
    CLOCK_STEP_MS = 2000,
    /* A finger's light changes slowly, so its memory need not be written more often. */
    SENSOR_MEMORY_INTERVAL_MS = 10000,
};

/* What the monitor learns of a patient */

/* True if a function that the patient has had is on none of their devices now. */
static pw_truth follow_functions(pw_bed_state *bed, bool *learned)
{
    pw_admission *admission = bed->admission;
    pw_functions present = {0};
    bool all_known = true;
    for (size_t i = 0; i < bed->device_count; i++) {
        const pw_device *device = bed->devices[i];
        if (!pw_device_is_idle(device)) {
            present = pw_functions_join(present, device->functions);
            all_known &= device->next_sequence > 0 && !device->functions_in_doubt;
        }
    }
    if (admission->id != 0 && !pw_functions_include(admission->functions, present)) {
        admission->functions = pw_functions_join(admission->functions, present);
        *learned = true;
    }
    if (bed->device_count == 0 || pw_functions_include(present, admission->functions)) {
        return PW_FALSE;
    }
    return all_known ? PW_TRUE : PW_UNKNOWN;
}

/* True if the sensors have gone on somebody, or come off. */
static bool follow_presence(pw_admission *admission, const pw_assessment *assessment,
                            int64_t now_ms)
{
    bool was_attached = admission->presence.attached;
    pw_presence_step(&admission->presence, now_ms, assessment->readings, assessment->conditions);
    if (was_attached && !admission->presence.attached && admission->id == 0) {
        pw_bed_state *bed = admission->bed;
        admission->chart = bed->ward->blank_chart;
        pw_admission_apply_chart(admission, NULL);
        for (size_t i = 0; i < bed->device_count; i++) {
            pw_device_associate(bed->devices[i]);
        }
    }
    return was_attached != admission->presence.attached;
}

/* True if standby must end. */
static bool follow_standby(pw_admission *admission, const pw_assessment *assessment, bool *learned)
{
    pw_standby *standby = &admission->standby;
    pw_standby before = *standby;
    bool ends =
        pw_standby_step(standby, &admission->engine, &admission->presence, assessment->readings);
    *learned |= before.death_confirmed != standby->death_confirmed ||
                memcmp(before.dismissed, standby->dismissed, sizeof before.dismissed) != 0;
    return ends;
}

/* A step of the alarms */

static bool is_sounding(const pw_alarm_engine *engine)
{
    for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
        if (engine->alarms[kind].state != PW_ALARM_STATE_INACTIVE &&
            pw_alarm_engine_sounds(engine, &engine->alarms[kind])) {
            return true;
        }
    }
    return false;
}

static void step_engine(pw_bed_state *bed, const pw_assessment *assessment, int64_t now_ms)
{
    pw_alarm_engine *engine = &bed->admission->engine;
    bool was_paused = engine->paused;
    pw_alarm_engine_step(engine, now_ms, assessment->readings, assessment->conditions);
    if (is_sounding(engine)) {
        pw_alarm_engine_escalate(engine, pw_find_consoles(bed));
    }
    if (was_paused && !engine->paused) {
        pw_record_event(bed, "audio_resumed", NULL, json_object());
        pw_bed_show(bed);
    }
}

static void relay_alarms(pw_bed_state *bed)
{
    pw_relayed_alarms relayed;
    memset(&relayed, 0, offsetof(pw_relayed_alarms, alarms));
    bool all_heard = true;
    for (size_t i = 0; i < bed->device_count; i++) {
        const pw_device *device = bed->devices[i];
        if (device->status.report != NULL) {
            pw_relayed_alarms_add(&relayed, device->status.report);
        } else {
            all_heard &= device->status.monitor.make[0] == '\0';
        }
    }
    relayed.is_complete &= all_heard;
    pw_alarm_engine_relay(&bed->admission->engine, &relayed);
}

static void step_alarms(pw_bed_state *bed, pw_assessment *assessment, int64_t now_ms)
{
    pw_admission *admission = bed->admission;
    bool learned = follow_presence(admission, assessment, now_ms);
    assessment->conditions[PW_ALARM_SENSOR_MISSING] = follow_functions(bed, &learned);
    assessment->conditions[PW_ALARM_CUFF_NOT_VENTED] = pw_bed_relieve_cuff(bed, now_ms);
    assessment->conditions[PW_ALARM_ADT_REFUSED] = pw_truth_of(bed->adt_refused);
    if (admission->id == 0) {
        assessment->conditions[PW_ALARM_GATEWAY_OFFLINE] = PW_FALSE;
    }
    relay_alarms(bed);
    step_engine(bed, assessment, now_ms);
    if (admission->engine.standby && follow_standby(admission, assessment, &learned)) {
        pw_bed_end_standby(bed);
        relay_alarms(bed);
        step_engine(bed, assessment, now_ms);
    } else if (learned) {
        pw_bed_save_progress(bed);
        pw_bed_show(bed);
    }
}

/* Frames */

void pw_monitor_take_descriptor(pw_device *device, const pw_descriptor *descriptor)
{
    device->boot_id = descriptor->boot_id;
    device->next_sequence = 0;
    device->simulated = descriptor->simulated;
    device->status.monitor = descriptor->monitor;
    device->event_count = descriptor->event_count;
    memcpy(device->events, descriptor->events, sizeof device->events);
    pw_admission *admission = device->bed->admission;
    if (device->simulated && admission->id != 0 && !admission->simulated) {
        admission->simulated = true;
        pw_bed_save_progress(device->bed);
    }
    pw_bed_show(device->bed);
}

static void save_sensor_memory(pw_device *device, const pw_sensor_memory *memory, int64_t now_ms)
{
    bool changed = false;
    for (size_t i = 0; i < PW_COUNT_OF(memory->values); i++) {
        changed |= device->sensor_memory.values[i] != memory->values[i];
    }
    if (changed && now_ms >= device->sensor_memory_due_ms) {
        device->sensor_memory = *memory;
        device->sensor_memory_due_ms = now_ms + SENSOR_MEMORY_INTERVAL_MS;
        pw_record_sensor_memory(device);
    }
}

/* A bedside monitor's new reading calibrates the patient's other devices, as a nurse's would. */
static void follow_arm_cuff(const pw_device *device)
{
    pw_bed_state *bed = device->bed;
    const pw_reading *systolic = &device->readings[PW_METRIC_NIBP_SYS];
    const pw_reading *diastolic = &device->readings[PW_METRIC_NIBP_DIA];
    if (!systolic->shown || !diastolic->shown || systolic->value <= diastolic->value ||
        systolic->measured_ms <= bed->admission->arm_cuff_ms) {
        return;
    }
    bed->admission->arm_cuff_ms = systolic->measured_ms;
    bed->admission->arm_cuff =
        (pw_arm_cuff_reading){.systolic_mmhg = systolic->value, .diastolic_mmhg = diastolic->value};
    for (size_t i = 0; i < bed->device_count; i++) {
        pw_device_send_context(bed->devices[i]);
    }
}

/* The trace of a sensor that two devices have is drawn by the one whose pulse rate is shown. */
static bool is_drawn_by_another(const pw_device *device, const pw_wave_info *wave)
{
    const pw_bed_state *bed = device->bed;
    bool earlier = true;
    for (size_t i = 0; i < bed->device_count; i++) {
        const pw_device *other = bed->devices[i];
        earlier &= other != device;
        bool own_shown = !device->overruled[PW_METRIC_PULSE_RATE];
        bool preferred =
            own_shown == !other->overruled[PW_METRIC_PULSE_RATE] ? earlier : !own_shown;
        for (size_t w = 0; preferred && !pw_device_is_idle(other) && w < PW_MAX_WAVES; w++) {
            if (other->waves[w] != NULL && strcmp(other->waves[w]->name, wave->name) == 0) {
                return true;
            }
        }
    }
    return false;
}

static void show_waves(const pw_device *device, const pw_findings *findings)
{
    if (device->bed->device_count == 1) {
        pw_notify_findings(device, findings);
    } else if (!pw_device_is_idle(device)) {
        pw_findings own = *findings;
        own.wave_count = 0;
        for (size_t i = 0; i < findings->wave_count; i++) {
            if (!is_drawn_by_another(device, findings->waves[i].info)) {
                own.waves[own.wave_count++] = findings->waves[i];
            }
        }
        pw_notify_findings(device, &own);
    }
}

void pw_monitor_take_frame(pw_device *device, const pw_live_frame *frame)
{
    pw_bed_state *bed = device->bed;
    const pw_findings *findings = frame->findings;
    pw_instant now = pw_ward_now(bed->ward);
    int64_t waited_ms = now.monotonic_ms - frame->arrived_ms;
    device->restarted |= frame->restarted;
    if (waited_ms > PW_STALE_MS) {
        return;
    }
    pw_device_take_findings(device, findings, frame->measured_ms,
                            (pw_instant){frame->arrived_ms, now.wall_ms - waited_ms});
    pw_device_take_report(device, frame->monitor);
    follow_arm_cuff(device);
    if (!device->in_use && pw_shows_somebody(device->readings, device->conditions)) {
        device->in_use = true;
        pw_bed_save_progress(bed);
        pw_bed_show(bed);
    }
    save_sensor_memory(device, &findings->sensor_memory, now.monotonic_ms);

    pw_assessment assessment;
    pw_bed_assess(bed, &assessment);
    bed->shown.measured_ms = frame->measured_ms;
    bool changed = pw_bed_show_assessment(bed, &assessment);
    if (changed || findings->sequence % PW_FRAMES_PER_S == 0) {
        changed |= pw_bed_score_news2(bed);
    }
    if (changed) {
        pw_notify_bed(bed);
    }
    show_waves(device, findings);

    bed->ward->findings = findings;
    step_alarms(bed, &assessment, now.monotonic_ms);
    bed->ward->findings = NULL;
    if (findings->has_cuff && findings->has_ratios) {
        pw_command ratios = {.kind = PW_COMMAND_CUFF_RATIOS, .ratios = findings->ratios};
        pw_device_command(device, &ratios, NULL, NULL, &(pw_error){0});
    }
}

void pw_monitor_set_duplicate(pw_device *device, bool duplicate)
{
    device->conditions[PW_ALARM_DUPLICATE_GATEWAY] = pw_truth_of(duplicate);
}

void pw_monitor_take_refusal(pw_device *device, const char *cause)
{
    pw_device_status *status = &device->status;
    pw_text_copy(status->refusal, sizeof status->refusal, cause);
    if (!pw_utf8_is_printable(status->refusal)) {
        pw_text_copy(status->refusal, sizeof status->refusal, "see the server's log");
    }
    status->refused_ms = pw_ward_now(device->home->ward).wall_ms;
}

/* Time */

static void tick_bed(pw_bed_state *bed, int64_t now_ms, bool stalled)
{
    bool aged = false;
    bool heard = false;
    for (size_t i = 0; i < bed->device_count; i++) {
        aged |= pw_device_age(bed->devices[i], now_ms, stalled);
        heard |= bed->devices[i]->online;
    }
    if (heard && !aged) {
        return; /* its frames step it */
    }
    pw_assessment assessment;
    pw_bed_assess(bed, &assessment);
    aged |= pw_bed_show_assessment(bed, &assessment);
    aged |= pw_bed_score_news2(bed);
    if (aged) {
        pw_notify_bed(bed);
    }
    step_alarms(bed, &assessment, now_ms);
}

/* Backlog is dated by the clock as it is now, so the associations must be too. */
static void follow_clock_step(pw_bed_state *bed, int64_t step_ms)
{
    bed->admission->arm_cuff_ms += bed->admission->arm_cuff_ms != 0 ? step_ms : 0;
    for (size_t i = 0; i < bed->device_count; i++) {
        pw_associations_shift(&bed->devices[i]->associations, step_ms);
        pw_device_send_context(bed->devices[i]);
    }
    pw_bed_save_progress(bed);
}

void pw_monitor_tick(pw_ward *ward)
{
    pw_instant now = pw_ward_now(ward);
    int64_t elapsed_ms = now.monotonic_ms - ward->ticked.monotonic_ms;
    int64_t step_ms = now.wall_ms - ward->ticked.wall_ms - elapsed_ms;
    ward->ticked = now;
    for (size_t i = 0; i < ward->beds.count; i++) {
        pw_bed_state *bed = pw_bed_state_at(&ward->beds, i);
        if (llabs(step_ms) > CLOCK_STEP_MS) {
            follow_clock_step(bed, step_ms);
        }
        tick_bed(bed, now.monotonic_ms, elapsed_ms > PW_STALE_MS);
    }
    pw_assessment of_server;
    pw_assessment_clear(&of_server);
    memcpy(of_server.conditions, ward->conditions, sizeof of_server.conditions);
    for (size_t i = 0; i < ward->whole_wards.count; i++) {
        step_engine(pw_bed_state_at(&ward->whole_wards, i), &of_server, now.monotonic_ms);
    }
}
