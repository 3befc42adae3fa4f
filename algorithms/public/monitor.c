/*
 * The functions of <pulseward.h>. A monitor is a slicer, a pipeline and a reporter in a row. The
 * slicer cuts by sample time alone, which is why the lengths of the blocks never show in a result.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "algorithms/pipeline/playback.h"
#include "algorithms/public/arguments.h"
#include "algorithms/public/pulseward.h"
#include "algorithms/public/reporter.h"
#include "algorithms/public/slicer.h"

struct pulseward_monitor {
    enum {
        READY,
        TELLING,
        FINISHED
    } state;
    pw_layout layout;
    pw_pipeline_settings settings;
    size_t calibration_count;
    pw_arm_cuff_reading calibrations[PW_MAX_CALIBRATIONS]; /* those that lie ahead */
    pw_slicer *slicer;
    pw_pipeline *pipeline;
    pw_findings findings;
    pw_reporter reporter;
};

static pulseward_status fail(pulseward_error *error, pulseward_status status, const char *message)
{
    if (error != NULL) {
        snprintf(error->message, sizeof error->message, "%s", message);
    }
    return status;
}

static pulseward_status check_ready(const pulseward_monitor *monitor, pulseward_error *error)
{
    if (monitor == NULL) {
        return fail(error, PULSEWARD_BAD_ARGUMENT, "the monitor is NULL");
    }
    if (monitor->state == READY) {
        return PULSEWARD_OK;
    }
    return fail(error, PULSEWARD_WRONG_STATE,
                monitor->state == FINISHED ? "the monitor has finished"
                                           : "a listener cannot change its monitor");
}

/* Moves the calibrations whose time has come into the settings. */
static void apply_calibrations(pulseward_monitor *monitor, int64_t now_ms)
{
    pw_arm_cuff_update(&monitor->settings.arm_cuff, monitor->calibrations,
                       monitor->calibration_count, now_ms);
    size_t kept = 0;
    for (size_t i = 0; i < monitor->calibration_count; i++) {
        if (monitor->calibrations[i].time_s > monitor->settings.arm_cuff.time_s) {
            monitor->calibrations[kept++] = monitor->calibrations[i];
        }
    }
    monitor->calibration_count = kept;
}

static void step(void *context, const pw_slice *slice, bool is_whole)
{
    pulseward_monitor *monitor = context;
    int64_t now_ms = (int64_t)(slice->sequence + (is_whole ? 1 : 0)) * PW_FRAME_MS;
    apply_calibrations(monitor, now_ms);
    pw_pipeline_step(monitor->pipeline, slice, &monitor->settings, &monitor->findings);
    pw_reporter_step(&monitor->reporter, &monitor->findings, now_ms);
}

const char *pulseward_version(void)
{
    return PW_VERSION;
}

static pulseward_status start(pulseward_monitor *monitor, const pulseward_config *config,
                              pulseward_error *error)
{
    pw_error cause;
    if (!pw_take_channels(config->channels, config->channel_count, &monitor->layout, &cause) ||
        !pw_take_curve(config->spo2_curve, &monitor->layout.spo2_curve, &cause) ||
        !pw_take_profile(config->profile, &monitor->settings.profile, &cause)) {
        return fail(error, PULSEWARD_BAD_ARGUMENT, cause.message);
    }
    monitor->settings.high_sensitivity = config->high_sensitivity;
    monitor->pipeline = pw_pipeline_create(&monitor->layout);
    monitor->slicer = pw_slicer_create(&monitor->layout, PULSEWARD_MAX_LEAD_S, step, monitor);
    if (monitor->pipeline == NULL || monitor->slicer == NULL) {
        return fail(error, PULSEWARD_NO_MEMORY, "out of memory");
    }
    bool measures[PW_METRIC_COUNT];
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        measures[metric] = pw_pipeline_measures(monitor->pipeline, metric);
    }
    pw_reporter_init(&monitor->reporter, measures, monitor->settings.profile, &config->listener);
    if (monitor->reporter.reading_count == 0) {
        return fail(error, PULSEWARD_NOTHING_TO_MEASURE,
                    "nothing can be measured from these channels; check their roles and rates");
    }
    return PULSEWARD_OK;
}

pulseward_status pulseward_monitor_create(const pulseward_config *config,
                                          pulseward_monitor **monitor, pulseward_error *error)
{
    if (monitor != NULL) {
        *monitor = NULL;
    }
    if (config == NULL || monitor == NULL) {
        return fail(error, PULSEWARD_BAD_ARGUMENT, "the config or the monitor's place is NULL");
    }
    pulseward_monitor *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return fail(error, PULSEWARD_NO_MEMORY, "out of memory");
    }
    pulseward_status status = start(made, config, error);
    if (status == PULSEWARD_OK) {
        *monitor = made;
    } else {
        pulseward_monitor_destroy(made);
    }
    return status;
}

void pulseward_monitor_destroy(pulseward_monitor *monitor)
{
    if (monitor != NULL) {
        pw_slicer_destroy(monitor->slicer);
        pw_pipeline_destroy(monitor->pipeline);
        free(monitor);
    }
}

static bool are_blocks(const float *const *samples, const size_t *counts, size_t channel_count)
{
    if (samples == NULL || counts == NULL) {
        return false;
    }
    for (size_t c = 0; c < channel_count; c++) {
        /* No array is so long, but a negative count looks it. */
        if (counts[c] > PTRDIFF_MAX / sizeof(float) || (counts[c] > 0 && samples[c] == NULL)) {
            return false;
        }
    }
    return true;
}

pulseward_status pulseward_monitor_push(pulseward_monitor *monitor, const float *const *samples,
                                        const size_t *counts, pulseward_error *error)
{
    pulseward_status status = check_ready(monitor, error);
    if (status != PULSEWARD_OK) {
        return status;
    }
    if (!are_blocks(samples, counts, monitor->layout.count)) {
        return fail(error, PULSEWARD_BAD_ARGUMENT,
                    "each channel needs its samples and their count");
    }
    int ahead = pw_slicer_find_overflow(monitor->slicer, counts);
    if (ahead >= 0) {
        pw_error cause;
        pw_error_set(&cause,
                     "channel %d (%s) would be over %d s ahead of another; check the rates, and "
                     "give NAN for samples that were not taken",
                     ahead, monitor->layout.channels[ahead].name, PULSEWARD_MAX_LEAD_S);
        return fail(error, PULSEWARD_OUT_OF_STEP, cause.message);
    }
    monitor->state = TELLING;
    pw_slicer_push(monitor->slicer, samples, counts);
    monitor->state = READY;
    return PULSEWARD_OK;
}

pulseward_status pulseward_monitor_finish(pulseward_monitor *monitor, pulseward_error *error)
{
    pulseward_status status = check_ready(monitor, error);
    if (status != PULSEWARD_OK) {
        return status;
    }
    monitor->state = FINISHED;
    pw_slicer_finish(monitor->slicer);
    float missing[PW_MAX_FRAME_SAMPLES];
    pw_slice gap = pw_gap_slice(&monitor->layout, monitor->findings.sequence + 1, missing);
    pw_pipeline_step(monitor->pipeline, &gap, &monitor->settings, &monitor->findings);
    pw_reporter_step(&monitor->reporter, &monitor->findings, monitor->reporter.now_ms);
    pw_reporter_finish(&monitor->reporter);
    return PULSEWARD_OK;
}

const pulseward_reading *pulseward_monitor_readings(const pulseward_monitor *monitor, size_t *count)
{
    if (count != NULL) {
        *count = monitor != NULL ? monitor->reporter.reading_count : 0;
    }
    return monitor != NULL ? monitor->reporter.readings : NULL;
}

pulseward_status pulseward_monitor_set_limits(pulseward_monitor *monitor, const char *metric,
                                              double low, double high, pulseward_error *error)
{
    pulseward_status status = check_ready(monitor, error);
    if (status != PULSEWARD_OK) {
        return status;
    }
    pw_alarm_engine *engine = &monitor->reporter.alarms.engine;
    pw_limits limits[PW_METRIC_COUNT];
    memcpy(limits, engine->limits, sizeof limits);
    pw_error cause;
    if (!pw_take_limits(metric, low, high, limits, &cause)) {
        return fail(error, PULSEWARD_BAD_ARGUMENT, cause.message);
    }
    pw_alarm_engine_set_limits(engine, limits);
    return PULSEWARD_OK;
}

pulseward_status pulseward_monitor_calibrate(pulseward_monitor *monitor, double time_s,
                                             double systolic_mmhg, double diastolic_mmhg,
                                             pulseward_error *error)
{
    pulseward_status status = check_ready(monitor, error);
    if (status != PULSEWARD_OK) {
        return status;
    }
    pw_arm_cuff_reading reading;
    pw_error cause;
    if (!pw_take_arm_cuff(time_s, systolic_mmhg, diastolic_mmhg, &reading, &cause)) {
        return fail(error, PULSEWARD_BAD_ARGUMENT, cause.message);
    }
    if (monitor->calibration_count == PW_MAX_CALIBRATIONS) {
        return fail(error, PULSEWARD_BAD_ARGUMENT, "too many calibrations lie ahead");
    }
    monitor->calibrations[monitor->calibration_count++] = reading;
    return PULSEWARD_OK;
}
