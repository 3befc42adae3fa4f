#include "server/ward/service/stream.h"

#include "algorithms/pipeline/monitor_findings.h"
#include "server/ward/service/monitor_values.h"
#include "support/memory.h"

enum {
    /* A backlog that has paused for this long is over, and its pipeline's memory is given back. */
    BACKLOG_IDLE_FRAMES = 30 * PW_FRAMES_PER_S
};

/* Lanes */

static void shut(pw_lane *lane, const pw_past_listener *past)
{
    pw_retrospective_close(lane->retrospective, past);
    pw_track_close(lane->track);
    pw_pipeline_destroy(lane->pipeline);
    *lane = (pw_lane){0};
}

static bool serves(const pw_lane *lane, const pw_boot *boot)
{
    return lane->pipeline != NULL && lane->boot_id == boot->boot_id;
}

/* A hole leaves the sensors as they were, and so their calibrations too. */
static void inherit(pw_lane *heir, const pw_lane *lane)
{
    pw_pipeline_inherit(heir->pipeline, lane->pipeline);
    heir->admission_id = lane->admission_id;
    heir->arm_cuff_ms = lane->arm_cuff_ms;
    heir->arm_cuff_s = lane->arm_cuff_s;
}

static pw_lane open_lane(const pw_stream *stream, const pw_boot *boot, const pw_stream_frame *frame)
{
    pw_lane lane = {
        .pipeline = pw_require_memory(pw_pipeline_create(&boot->layout)),
        .boot_id = boot->boot_id,
        .first_sequence = frame->frame.sequence,
    };
    if (serves(&stream->live, boot)) {
        inherit(&lane, &stream->live);
    } else if (serves(&stream->backlog, boot)) {
        inherit(&lane, &stream->backlog);
    }
    if (frame->live) {
        pw_pipeline_recall(lane.pipeline, &stream->sensor_memory);
    }
    return lane;
}

static void tend_backlog_lane(pw_stream *stream, uint64_t live_sequence,
                              const pw_past_listener *past)
{
    pw_lane *live = &stream->live;
    pw_lane *backlog = &stream->backlog;
    bool caught_up =
        backlog->boot_id == live->boot_id && backlog->next_sequence == live->first_sequence;
    if (backlog->pipeline != NULL &&
        (caught_up || ++stream->backlog_idle_frames > BACKLOG_IDLE_FRAMES)) {
        shut(backlog, past);
    }
    bool hole = live->pipeline != NULL && live_sequence != live->next_sequence;
    bool draining = backlog->pipeline != NULL && stream->backlog_idle_frames <= PW_FRAMES_PER_S;
    if (hole && !draining) {
        shut(backlog, past);
        *backlog = *live;
        *live = (pw_lane){0};
        stream->backlog_idle_frames = 0;
    }
}

static pw_lane *lane_for(pw_stream *stream, const pw_boot *boot, const pw_stream_frame *frame,
                         const pw_past_listener *past)
{
    uint64_t sequence = frame->frame.sequence;
    if (frame->live) {
        tend_backlog_lane(stream, sequence, past);
    } else {
        stream->backlog_idle_frames = 0;
    }
    pw_lane *lane = frame->live ? &stream->live : &stream->backlog;
    if (!serves(lane, boot) || lane->next_sequence != sequence) {
        pw_lane next = open_lane(stream, boot, frame);
        shut(lane, past);
        *lane = next;
    }
    lane->next_sequence = sequence + 1;
    return lane;
}

/* The patient */

static pw_association association_of(const pw_stream *stream, const pw_boot *boot,
                                     const pw_stream_frame *frame)
{
    const pw_associations *history = &stream->patient.associations;
    pw_frame_position position = {frame->time_ms, boot->boot_id, frame->frame.sequence};
    if (frame->foreign) {
        return (pw_association){0};
    }
    return frame->live ? pw_associations_find_live(history, position)
                       : pw_associations_find(history, position);
}

static void change_patient(pw_lane *lane, int64_t admission_id, const pw_past_listener *past)
{
    pw_pipeline_change_patient(lane->pipeline);
    pw_retrospective_close(lane->retrospective, past);
    lane->retrospective = NULL;
    lane->admission_id = admission_id;
}

/* The map from sample time to the wall clock slews, so a reading is placed in the stream once. */
static pw_arm_cuff_reading place_arm_cuff(pw_lane *lane, const pw_stream_frame *frame,
                                          const pw_patient_context *patient)
{
    if (lane->arm_cuff_ms != patient->arm_cuff_ms) {
        lane->arm_cuff_ms = patient->arm_cuff_ms;
        lane->arm_cuff_s = (double)frame->frame.sequence / PW_FRAMES_PER_S +
                           (double)(patient->arm_cuff_ms - frame->time_ms) / 1000;
    }
    pw_arm_cuff_reading reading = patient->arm_cuff;
    reading.time_s = lane->arm_cuff_s;
    return reading;
}

static pw_pipeline_settings settings_for(pw_stream *stream, pw_lane *lane,
                                         const pw_stream_frame *frame, pw_profile profile)
{
    const pw_patient_context *patient = &stream->patient;
    int64_t present_id = pw_associations_latest(&patient->associations).admission_id;
    if (stream->calibrated_admission_id != present_id) {
        stream->calibrated_admission_id = present_id;
        stream->calibrations = (pw_calibrations){0};
    }
    pw_pipeline_settings settings = {.profile = profile};
    if (frame->live || lane->admission_id == present_id) {
        settings.high_sensitivity = patient->high_sensitivity;
        settings.extreme_rates = patient->extreme_rates;
    }
    if (lane->admission_id == present_id) {
        settings.arm_cuff = place_arm_cuff(lane, frame, patient);
        if (lane->boot_id == stream->live_boot.boot_id) {
            settings.calibrations = stream->calibrations;
        }
    }
    return settings;
}

/* A frame */

/* Every rate and every filter rests on the stated sample rate, so no number survives its loss. */
static void withhold_for_wrong_rate(pw_findings *findings)
{
    findings->conditions[PW_ALARM_WRONG_RATE] = PW_TRUE;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (findings->readings[metric].shown) {
            pw_reading_withhold(&findings->readings[metric], PW_REASON_WRONG_RATE);
        }
    }
}

static void perform_manoeuvre(pw_stream *stream, const pw_slice *slice, pw_findings *findings)
{
    pw_active_manoeuvre *active = &stream->manoeuvre;
    pthread_mutex_lock(&active->lock);
    if (active->run != NULL) {
        if (active->boot_id != stream->live_boot.boot_id) {
            pw_manoeuvre_run_abandon(active->run, "The gateway restarted. Start again.");
        } else if (findings->conditions[PW_ALARM_WRONG_RATE] == PW_TRUE) {
            pw_manoeuvre_run_abandon(active->run,
                                     "The gateway samples at the wrong rate. Change the gateway.");
        }
        pw_manoeuvre_run_step(active->run, slice, findings, &stream->calibrations);
    }
    pthread_mutex_unlock(&active->lock);
}

static void record(pw_stream *stream, pw_lane *lane, const pw_boot *boot,
                   const pw_stream_frame *frame, const pw_findings *findings)
{
    if (lane->track == NULL) {
        lane->track =
            pw_track_open(stream->recorder, stream->gateway_id, boot->boot_id, &boot->layout);
    }
    if (lane->track == NULL) {
        return;
    }
    pw_reading shown[PW_METRIC_COUNT];
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        bool overruled = frame->live && stream->patient.overruled[metric];
        shown[metric] = overruled ? (pw_reading){0} : findings->readings[metric];
    }
    if (frame->monitor != NULL) {
        pw_monitor_omit_repeats(frame->monitor, shown);
    }
    pw_track_add(lane->track, &(pw_track_entry){.frame = &frame->frame,
                                                .wall_ms = frame->time_ms,
                                                .admission_id = lane->admission_id,
                                                .readings = shown});
}

static void record_parameters(const pw_stream *stream, const pw_lane *lane,
                              const pw_stream_frame *frame, const pw_stream_tools *tools)
{
    json_t *values = pw_monitor_parameters_to_save(frame->monitor, frame->frame.sequence,
                                                   frame->time_ms + PW_FRAME_MS);
    if (values != NULL) {
        tools->on_parameters(
            tools->past.context,
            json_pack("{s:I, s:s, s:I, s:I, s:o}", "admission", (json_int_t)lane->admission_id,
                      "gateway", stream->gateway_id, "boot", (json_int_t)lane->boot_id, "sequence",
                      (json_int_t)frame->frame.sequence, "values", values));
    }
}

void pw_stream_describe(pw_stream *stream, const pw_descriptor *descriptor, bool live)
{
    pw_boot *boot = live ? &stream->live_boot : &stream->backlog_boot;
    if (live && boot->boot_id != descriptor->boot_id) {
        stream->calibrations = (pw_calibrations){0};
    }
    boot->boot_id = descriptor->boot_id;
    boot->layout = descriptor->layout;
}

void pw_stream_step(pw_stream *stream, const pw_stream_frame *frame, const pw_stream_tools *tools,
                    pw_findings *findings)
{
    const pw_boot *boot = frame->live ? &stream->live_boot : &stream->backlog_boot;
    pw_lane *lane = lane_for(stream, boot, frame, &tools->past);
    pw_association association = association_of(stream, boot, frame);
    if (lane->admission_id != association.admission_id) {
        change_patient(lane, association.admission_id, &tools->past);
    }

    pw_slice slice = pw_frame_to_slice(&frame->frame, &boot->layout, tools->scratch);
    pw_pipeline_settings settings = settings_for(stream, lane, frame, association.profile);
    pw_pipeline_step(lane->pipeline, &slice, &settings, findings);
    if (frame->monitor != NULL) {
        pw_monitor_withhold_older(frame->monitor,
                                  frame->time_ms + PW_FRAME_MS - association.from.wall_ms);
        pw_findings_join_monitor(findings, frame->monitor);
    }
    findings->conditions[PW_ALARM_SPOOL_FAILING] = pw_truth_of(frame->spool_failing);
    if (frame->wrong_rate) {
        withhold_for_wrong_rate(findings);
    }
    if (frame->live) {
        stream->sensor_memory = findings->sensor_memory;
        perform_manoeuvre(stream, &slice, findings);
    }
    if (!stream->patient.recording) {
        return; /* the gateway keeps the frame for a server that knows whose it is */
    }
    if (!frame->live && lane->admission_id != 0) {
        if (lane->retrospective == NULL) {
            lane->retrospective = pw_retrospective_open(&stream->patient, &association);
        }
        pw_retrospective_step(lane->retrospective, frame->time_ms + PW_FRAME_MS, findings,
                              frame->monitor, &tools->past);
    }
    if (frame->monitor != NULL && lane->admission_id != 0) {
        record_parameters(stream, lane, frame, tools);
    }
    record(stream, lane, boot, frame, findings);
}

void pw_stream_close(pw_stream *stream, const pw_past_listener *past)
{
    shut(&stream->live, past);
    shut(&stream->backlog, past);
}
