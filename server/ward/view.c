#include "server/ward/view.h"

#include <string.h>

#include "server/ward/admission.h"
#include "server/ward/device.h"
#include "server/ward/notify.h"

/* `suppliers` has the device whose reading of each metric is shown, or NULL if it has no rival. */
static void tell_suppliers(pw_bed_state *bed, pw_device *const suppliers[PW_METRIC_COUNT])
{
    for (size_t i = 0; i < bed->device_count; i++) {
        pw_device *device = bed->devices[i];
        bool changed = false;
        for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
            bool overruled = suppliers[metric] != NULL && suppliers[metric] != device;
            changed |= device->overruled[metric] != overruled;
            device->overruled[metric] = overruled;
        }
        if (changed) {
            pw_device_send_context(device);
        }
    }
}

void pw_bed_assess(pw_bed_state *bed, pw_assessment *assessment)
{
    pw_device *suppliers[PW_METRIC_COUNT] = {0};
    pw_assessment_clear(assessment);
    for (size_t i = 0; i < bed->device_count; i++) {
        pw_device *device = bed->devices[i];
        if (pw_device_is_idle(device)) {
            continue;
        }
        bool taken[PW_METRIC_COUNT];
        pw_assessment_add(assessment, device->readings, device->conditions, taken);
        for (pw_metric metric = 0; bed->device_count > 1 && metric < PW_METRIC_COUNT; metric++) {
            suppliers[metric] =
                taken[metric] && device->readings[metric].shown ? device : suppliers[metric];
        }
    }
    tell_suppliers(bed, suppliers);
    if (bed->device_count == 0) {
        assessment->readings[PW_METRIC_SPO2] = pw_reading_withheld(PW_REASON_GATEWAY_OFFLINE);
        assessment->readings[PW_METRIC_PULSE_RATE] = assessment->readings[PW_METRIC_SPO2];
        assessment->conditions[PW_ALARM_GATEWAY_OFFLINE] = PW_TRUE;
    }
}

static bool show_devices(pw_bed_state *bed)
{
    pw_bed *shown = &bed->shown;
    const pw_device *cuffed = NULL;
    const pw_pressure_source *estimated_from = NULL;
    bool uncorrected = false;
    bool changed = false;
    shown->online = false;
    for (size_t i = 0; i < bed->device_count; i++) {
        const pw_device *device = bed->devices[i];
        changed |= shown->devices[i].online != device->online;
        shown->devices[i] = (pw_bed_device){device->id, device->portable, device->online,
                                            device->link, &device->status};
        shown->online |= device->online;
        cuffed = cuffed == NULL && device->has_cuff ? device : cuffed;
        if (!device->overruled[PW_METRIC_BP_MEAN] && device->readings[PW_METRIC_BP_MEAN].shown) {
            uncorrected = device->pressure_uncorrected;
        }
        if (!device->overruled[PW_METRIC_ESTIMATED_BP_MEAN] &&
            device->readings[PW_METRIC_ESTIMATED_BP_MEAN].shown) {
            estimated_from = device->pressure_estimated_from;
        }
    }
    pw_cuff_status cuff = cuffed != NULL ? cuffed->cuff : (pw_cuff_status){0};
    changed |= shown->has_cuff != (cuffed != NULL) ||
               pw_cuff_status_pack(&shown->cuff) != pw_cuff_status_pack(&cuff) ||
               shown->pressure_estimated_from != estimated_from ||
               shown->pressure_uncorrected != uncorrected;
    shown->device_count = bed->device_count;
    shown->has_cuff = cuffed != NULL;
    shown->cuff = cuff;
    shown->pressure_estimated_from = estimated_from;
    shown->pressure_uncorrected = uncorrected;
    return changed;
}

/* A time of the engine's on the wall clock. It is kept while it is right, so as not to jitter. */
static bool show_deadline(const pw_ward *ward, int64_t *shown_ms, int64_t engine_ms)
{
    int64_t wall_ms = 0;
    if (engine_ms != 0) {
        pw_instant now = pw_ward_now(ward);
        wall_ms = engine_ms + now.wall_ms - now.monotonic_ms;
    }
    bool changed = wall_ms < *shown_ms - PW_FRAME_MS || wall_ms > *shown_ms + PW_FRAME_MS;
    *shown_ms = changed ? wall_ms : *shown_ms;
    return changed;
}

static bool is_simulated(const pw_bed_state *bed)
{
    bool simulated = bed->admission->simulated;
    for (size_t i = 0; i < bed->device_count; i++) {
        simulated |= bed->devices[i]->simulated;
    }
    return simulated;
}

static bool show_alarm_state(pw_bed_state *bed)
{
    pw_bed *shown = &bed->shown;
    const pw_admission *admission = bed->admission;
    const pw_alarm_engine *engine = &admission->engine;
    bool monitored = admission->presence.attached || pw_admission_has_high_alarm(admission);
    bool death_confirmed = engine->standby && admission->standby.death_confirmed;
    bool simulated = is_simulated(bed);
    bool changed = shown->monitored != monitored || shown->death_confirmed != death_confirmed ||
                   shown->simulated != simulated;
    shown->monitored = monitored;
    shown->death_confirmed = death_confirmed;
    shown->simulated = simulated;
    changed |= show_deadline(bed->ward, &shown->audio_paused_until_ms,
                             engine->paused ? engine->paused_until_ms : 0);
    changed |= show_deadline(bed->ward, &shown->alarms_resume_ms,
                             engine->standby ? admission->standby.ends_ms : 0);
    return changed;
}

bool pw_bed_show_assessment(pw_bed_state *bed, const pw_assessment *assessment)
{
    bool changed = show_devices(bed);
    changed |= show_alarm_state(bed);
    const pw_reading *arm_cuff = &assessment->readings[PW_METRIC_NIBP_SYS];
    changed |= arm_cuff->shown &&
               arm_cuff->measured_ms != bed->shown.readings[PW_METRIC_NIBP_SYS].measured_ms;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        changed |= bed->shown.readings[metric].source != assessment->readings[metric].source;
        bed->shown.readings[metric] = assessment->readings[metric];
    }
    return changed;
}

bool pw_bed_score_news2(pw_bed_state *bed)
{
    pw_bed *shown = &bed->shown;
    pw_news2 before = shown->news2;
    shown->news2 = pw_news2_score(shown->chart, shown->readings, pw_ward_now(bed->ward).wall_ms);
    return memcmp(&before, &shown->news2, sizeof before) != 0;
}

static void show_paperwork(pw_bed_state *bed)
{
    pw_bed *shown = &bed->shown;
    const pw_admission *admission = bed->admission;
    const pw_device *own = bed->own_device;
    shown->revision = bed->version.revision;
    shown->admission_id = admission->id;
    shown->admitted_ms = admission->admitted_ms;
    shown->chart = admission->id != 0 ? &admission->chart : &bed->ward->blank_chart;
    shown->gateway_id = bed->device_count > 0 ? bed->devices[0]->id : "";
    shown->lent_to = own != NULL && own->bed != bed ? own->bed->id : "";
    shown->event_count = 0;
    for (size_t i = 0; i < bed->device_count && shown->event_count == 0; i++) {
        if (!pw_device_is_idle(bed->devices[i])) {
            shown->event_count = bed->devices[i]->event_count;
            shown->events = bed->devices[i]->events;
        }
    }
}

void pw_bed_show(pw_bed_state *bed)
{
    pw_assessment assessment;
    show_paperwork(bed);
    pw_bed_assess(bed, &assessment);
    pw_bed_show_assessment(bed, &assessment);
    pw_bed_score_news2(bed);
    if (!pw_bed_is_whole_ward(bed)) {
        pw_notify_bed(bed);
    }
}
