#include "server/ward/device.h"

#include <stdlib.h>
#include <string.h>

#include "algorithms/pipeline/assessment.h"
#include "support/memory.h"
#include "support/text.h"

enum {
    /* With a tick and the way to a screen, the alarm is seen within 5 s. */
    OFFLINE_MS = 4000,
    /* Ingest takes no frame as live that is older, so a greater age comes of a clock's step. */
    OLDEST_LIVE_MS = 2000,
    /* More than the two clocks' rounding, so that no earlier frame goes to a new patient. */
    ROUNDING_MS = 5,
    /* The map from sample time to the wall clock slews, and no cuff is as quick as this. */
    SAME_READING_MS = 2000,
};

/* Where it is */

static void leave_bed(pw_device *device)
{
    pw_bed_state *bed = device->bed;
    size_t kept = 0;
    for (size_t i = 0; i < bed->device_count; i++) {
        if (bed->devices[i] != device) {
            bed->devices[kept++] = bed->devices[i];
        }
    }
    bed->device_count = kept;
}

static void enter_bed(pw_device *device, pw_bed_state *bed)
{
    size_t place = bed->device_count++;
    for (; device->home == bed && place > 0; place--) {
        bed->devices[place] = bed->devices[place - 1];
    }
    bed->devices[place] = device;
    device->bed = bed;
}

void pw_device_move(pw_device *device, pw_bed_state *to)
{
    leave_bed(device);
    enter_bed(device, to);
}

pw_device *pw_device_create(pw_bed_state *home, const char *id)
{
    pw_device *device = pw_allocate(sizeof *device);
    pw_text_copy(device->id, sizeof device->id, id);
    device->home = home;
    device->heard_ms = pw_ward_now(home->ward).monotonic_ms;
    /* Until a gateway has said what it measures, it is taken to have a probe. */
    device->readings[PW_METRIC_SPO2] = pw_reading_withheld(PW_REASON_NO_DATA);
    device->readings[PW_METRIC_PULSE_RATE] = pw_reading_withheld(PW_REASON_NO_DATA);
    device->conditions[PW_ALARM_DUPLICATE_GATEWAY] = PW_FALSE;
    home->own_device = device;
    enter_bed(device, home);
    return device;
}

void pw_device_destroy(pw_device *device)
{
    const pw_ward_ports *ports = &device->home->ward->ports;
    if (device->link != NULL) {
        ports->close_device(ports->context, device->link);
    }
    leave_bed(device);
    device->home->own_device = NULL;
    free(device->status.report);
    free(device);
}

/* Whom it is on */

/* The later of a nurse's reading and a bedside monitor's. */
static void choose_arm_cuff(const pw_device *device, pw_patient_context *patient)
{
    const pw_admission *admission = device->bed->admission;
    const pw_observation *entered = admission->chart.observations.of;
    int64_t at_ms = admission->arm_cuff_ms;
    pw_arm_cuff_reading reading = admission->arm_cuff;
    if (entered[PW_OBSERVED_BP_SYS].at_ms >= at_ms) {
        at_ms = entered[PW_OBSERVED_BP_SYS].at_ms;
        reading.systolic_mmhg = entered[PW_OBSERVED_BP_SYS].value;
        reading.diastolic_mmhg = entered[PW_OBSERVED_BP_DIA].value;
    }
    /*
     * A reading from before the patient had this device says nothing about its cuff. And the waves
     * of a bedside monitor are too processed to estimate a pressure from.
     */
    if (at_ms >= pw_associations_latest(&device->associations).from.wall_ms &&
        device->status.monitor.make[0] == '\0') {
        patient->arm_cuff_ms = at_ms;
        patient->arm_cuff = reading;
    }
}

void pw_device_send_context(pw_device *device)
{
    const pw_chart *chart = &device->bed->admission->chart;
    pw_patient_context patient = {.associations = device->associations,
                                  .recording = device->bed->leased,
                                  .sensor_memory = device->sensor_memory,
                                  .extreme_rates = chart->extreme_rates,
                                  .high_sensitivity = chart->high_sensitivity};
    memcpy(patient.limits, chart->limits, sizeof patient.limits);
    memcpy(patient.overruled, device->overruled, sizeof patient.overruled);
    choose_arm_cuff(device, &patient);
    const pw_ward_ports *ports = &device->home->ward->ports;
    if (device->link == NULL) {
        device->link = ports->open_device(ports->context, device->id, device, &patient);
    } else {
        ports->set_patient(ports->context, device->link, &patient);
    }
}

/* The first frame that begins from now on. A gateway that cannot be heard goes on counting. */
static pw_frame_position position_now(const pw_device *device)
{
    pw_instant now = pw_ward_now(device->home->ward);
    pw_frame_position position = {.wall_ms = now.wall_ms};
    if (device->next_sequence > 0) {
        int64_t since_ms = now.monotonic_ms - device->sampled_ms + ROUNDING_MS;
        position.boot_id = device->boot_id;
        position.sequence =
            device->next_sequence + (uint64_t)((since_ms + PW_FRAME_MS - 1) / PW_FRAME_MS);
    }
    return position;
}

/* An arm cuff's last reading outlasts its patient, and frames that were on their way still bring
 * it. */
static void withhold_earlier_readings(pw_device *device)
{
    int64_t from_ms = pw_associations_latest(&device->associations).from.wall_ms;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        pw_reading *reading = &device->readings[metric];
        if (reading->source == PW_SOURCE_ARM_CUFF && reading->shown &&
            reading->measured_ms < from_ms) {
            pw_reading_withhold(reading, PW_REASON_NOT_MEASURED);
        }
    }
}

void pw_device_associate(pw_device *device)
{
    const pw_admission *admission = device->bed->admission;
    pw_associations *history = &device->associations;
    if (history->count == 0 || pw_associations_latest(history).admission_id != admission->id) {
        pw_associations_add(history, (pw_association){.id = pw_ward_next_id(device->home->ward),
                                                      .admission_id = admission->id,
                                                      .from = position_now(device)});
        device->in_use = false;
        withhold_earlier_readings(device);
    }
    history->items[history->count - 1].profile = admission->chart.profile;
    pw_device_send_context(device);
}

bool pw_device_is_idle(const pw_device *device)
{
    const pw_bed_state *bed = device->bed;
    return bed->device_count > 1 && !device->portable && !device->in_use;
}

/* What it says */

static void take_readings(pw_device *device, const pw_findings *findings, int64_t measured_ms)
{
    int64_t to_wall_ms = measured_ms - (int64_t)(findings->sequence + 1) * PW_FRAME_MS;
    device->measured_ms = measured_ms;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        pw_reading *reading = &device->readings[metric];
        pw_reading before = *reading;
        *reading = findings->readings[metric];
        reading->measured_ms += reading->measured_ms != 0 ? to_wall_ms : 0;
        if (reading->source == PW_SOURCE_ARM_CUFF && before.shown &&
            llabs(reading->measured_ms - before.measured_ms) < SAME_READING_MS) {
            reading->measured_ms = before.measured_ms;
        }
    }
    withhold_earlier_readings(device);
}

static void take_conditions(pw_device *device, const pw_findings *findings, int64_t now_ms)
{
    pw_truth duplicate = device->conditions[PW_ALARM_DUPLICATE_GATEWAY];
    memcpy(device->conditions, findings->conditions, sizeof device->conditions);
    device->conditions[PW_ALARM_DUPLICATE_GATEWAY] = duplicate;
    device->conditions[PW_ALARM_GATEWAY_OFFLINE] = PW_FALSE;
    device->conditions[PW_ALARM_LINK_UNSTEADY] =
        pw_truth_of(pw_steadiness_step(&device->steadiness, now_ms, device->restarted));
}

void pw_device_take_findings(pw_device *device, const pw_findings *findings, int64_t measured_ms,
                             pw_instant arrived)
{
    int64_t age_ms = arrived.wall_ms - measured_ms;
    device->online = true;
    device->heard_ms = arrived.monotonic_ms;
    device->next_sequence = findings->sequence + 1;
    device->sampled_ms = arrived.monotonic_ms - (llabs(age_ms) <= OLDEST_LIVE_MS ? age_ms : 0);

    take_readings(device, findings, measured_ms);
    take_conditions(device, findings, arrived.monotonic_ms);
    if (device->restarted && device->status.monitor.make[0] == '\0') {
        device->functions = pw_functions_of(findings);
    }
    device->restarted = false;
    device->has_cuff = findings->has_cuff;
    device->cuff = findings->cuff;
    device->pressure_estimated_from = findings->pressure_estimated_from;
    device->pressure_uncorrected = findings->pressure_uncorrected;
    for (size_t i = 0; i < PW_MAX_WAVES; i++) {
        device->waves[i] = i < findings->wave_count ? findings->waves[i].info : NULL;
    }
}

void pw_device_take_report(pw_device *device, const pw_monitor_report *report)
{
    pw_device_status *status = &device->status;
    device->functions_in_doubt = report != NULL && report->state != PW_MONITOR_LIVE;
    if (report == NULL) {
        status->last_data_ms = device->measured_ms;
        free(status->report);
        status->report = NULL;
        return;
    }
    if (status->report == NULL) {
        status->report = pw_allocate(sizeof *status->report);
    }
    *status->report = *report;
    if (report->was_heard) {
        status->last_data_ms = device->measured_ms - report->silent_ms;
    }
    if (!device->functions_in_doubt) {
        device->functions = pw_functions_of_monitor(report);
    }
}

/* Silence is no sign that the patient is better. Only the equipment's faults give way to it. */
static void fall_silent(pw_device *device, bool offline)
{
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        if ((offline || !pw_alarm_describe(kind)->technical) &&
            kind != PW_ALARM_DUPLICATE_GATEWAY) {
            device->conditions[kind] = pw_truth_without_sensor(kind);
        }
    }
    if (offline) {
        device->conditions[PW_ALARM_GATEWAY_OFFLINE] = PW_TRUE;
    }
    device->online = false;
    free(device->status.report);
    device->status.report = NULL;
    device->has_cuff = false;
    device->pressure_estimated_from = NULL;
    device->pressure_uncorrected = false;
    memset(device->waves, 0, sizeof device->waves);
}

static bool withhold_stale_readings(pw_device *device, int64_t silent_ms, pw_reason reason)
{
    bool changed = false;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        pw_reading *reading = &device->readings[metric];
        /* A frame vouches for what it brings, however slow the monitor is that measured it. */
        int64_t age_ms = silent_ms;
        if (reading->source == PW_SOURCE_ARM_CUFF) {
            age_ms += device->measured_ms - reading->measured_ms;
        }
        bool stale = reading->shown ? age_ms > pw_source_table[reading->source].fresh_ms
                                    : !device->online && reading->reason != PW_REASON_NO_SENSOR &&
                                          reading->reason != reason;
        if (stale) {
            pw_reading_withhold(reading, reason);
            changed = true;
        }
    }
    return changed;
}

bool pw_device_age(pw_device *device, int64_t now_ms, bool stalled)
{
    bool was_online = device->online;
    bool was_offline = device->conditions[PW_ALARM_GATEWAY_OFFLINE] == PW_TRUE;
    int64_t silent_ms = now_ms - device->heard_ms;
    if (stalled && !was_offline && silent_ms > PW_STALE_MS) {
        device->heard_ms = now_ms - PW_STALE_MS - 1;
    }
    bool offline = now_ms - device->heard_ms > OFFLINE_MS;
    if (silent_ms > PW_STALE_MS && (was_online || offline != was_offline)) {
        fall_silent(device, offline);
    }
    pw_reason reason = offline ? PW_REASON_GATEWAY_OFFLINE : PW_REASON_NO_DATA;
    return withhold_stale_readings(device, silent_ms, reason) || was_online != device->online ||
           offline != was_offline;
}

bool pw_device_command(const pw_device *device, pw_command *command, pw_ward_reply *reply,
                       void *context, pw_error *error)
{
    const pw_ward_ports *ports = &device->home->ward->ports;
    if (device->link == NULL) {
        return PW_FAIL(error, "The server cannot reach gateway %s.", device->id);
    }
    return ports->command(ports->context, device->link, command, reply, context, error);
}
