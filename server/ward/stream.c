#include "server/ward/stream.h"

enum {
    /* A backlog that has paused for this long is over, and its pipeline's memory is given back. */
    BACKLOG_IDLE_FRAMES = 30 * PW_FRAMES_PER_S
};

static void shut(pw_lane *lane, const pw_past_listener *past)
{
    pw_hindsight_close(lane->hindsight, past);
    pw_track_close(lane->track);
    pw_pipeline_destroy(lane->pipeline);
    *lane = (pw_lane){0};
}

/* No patient inherits a pipeline, which remembers the last one's pulse. */
static bool serves(const pw_lane *lane, const pw_boot *boot, int64_t admission_id)
{
    return lane->pipeline != NULL && lane->boot_id == boot->boot_id &&
           lane->admission_id == admission_id;
}

/* A hole leaves sensors and patient as they were, and so their calibrations too. */
static void inherit(pw_lane *heir, const pw_lane *lane)
{
    pw_pipeline_inherit(heir->pipeline, lane->pipeline);
    heir->arm_cuff_ms = lane->arm_cuff_ms;
    heir->arm_cuff_s = lane->arm_cuff_s;
}

/* Its track is NULL if memory is short. */
static pw_lane open_lane(pw_stream *stream, const pw_boot *boot, int64_t admission_id,
                         uint64_t sequence)
{
    pw_lane lane = {
        .pipeline = pw_pipeline_create(&boot->layout),
        .boot_id = boot->boot_id,
        .admission_id = admission_id,
        .first_sequence = sequence,
    };
    if (lane.pipeline == NULL) {
        return lane;
    }
    if (serves(&stream->live, boot, admission_id)) {
        inherit(&lane, &stream->live);
    } else if (serves(&stream->backlog, boot, admission_id)) {
        inherit(&lane, &stream->backlog);
    }
    lane.track = pw_track_open(stream->recorder, stream->gateway_id, boot->boot_id, &boot->layout);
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

/* Every rate and every filter rests on the stated sample rate, so no number survives its loss. */
static void withhold_for_wrong_rate(pw_findings *findings)
{
    findings->conditions[PW_ALARM_WRONG_RATE] = PW_TRUE;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (findings->readings[metric].shown) {
            findings->readings[metric] = pw_reading_withheld(PW_REASON_WRONG_RATE);
        }
    }
}

static void perform_manoeuvre(pw_stream *stream, const pw_slice *slice, pw_findings *findings)
{
    pw_loan *loan = &stream->loan;
    pthread_mutex_lock(&loan->lock);
    if (loan->run != NULL) {
        if (loan->boot_id != stream->live_boot.boot_id) {
            pw_manoeuvre_run_abandon(loan->run, "The gateway restarted. Start again.");
        } else if (findings->conditions[PW_ALARM_WRONG_RATE] == PW_TRUE) {
            pw_manoeuvre_run_abandon(loan->run,
                                     "The gateway samples at the wrong rate. Change the gateway.");
        }
        pw_manoeuvre_run_step(loan->run, slice, findings, &stream->calibrations);
    }
    pthread_mutex_unlock(&loan->lock);
}

/* The map from sample time to the wall clock slews, so a reading is placed in the stream once. */
static pw_arm_cuff_reading place_arm_cuff(pw_lane *lane, const pw_stream_frame *frame,
                                          const pw_care *care)
{
    if (lane->arm_cuff_ms != care->arm_cuff_ms) {
        lane->arm_cuff_ms = care->arm_cuff_ms;
        lane->arm_cuff_s = (double)frame->frame.sequence / PW_FRAMES_PER_S +
                           (double)(care->arm_cuff_ms - frame->time_ms) / 1000;
    }
    pw_arm_cuff_reading reading = care->arm_cuff;
    reading.time_s = lane->arm_cuff_s;
    return reading;
}

static pw_pipeline_settings settings_for(pw_stream *stream, pw_lane *lane,
                                         const pw_stream_frame *frame, const pw_care *care,
                                         pw_profile profile)
{
    if (stream->calibrated_admission_id != care->stay.admission_id) {
        stream->calibrated_admission_id = care->stay.admission_id;
        stream->calibrations = (pw_calibrations){0};
    }
    pw_pipeline_settings settings = {.profile = profile};
    if (lane->admission_id == care->stay.admission_id) {
        settings.high_sensitivity = care->high_sensitivity;
        settings.arm_cuff = place_arm_cuff(lane, frame, care);
        if (lane->boot_id == stream->live_boot.boot_id) {
            settings.calibrations = stream->calibrations;
        }
    }
    return settings;
}

static void look_back(pw_lane *lane, const pw_stream_frame *frame, const pw_stay *stay,
                      const pw_stream_tools *tools, const pw_findings *findings)
{
    if (lane->hindsight == NULL) {
        lane->hindsight = pw_hindsight_open(tools->care, stay);
    }
    pw_hindsight_step(lane->hindsight, frame->time_ms + PW_FRAME_MS, findings, &tools->past);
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

bool pw_stream_step(pw_stream *stream, const pw_stream_frame *frame, const pw_stream_tools *tools,
                    pw_findings *findings)
{
    uint64_t sequence = frame->frame.sequence;
    if (frame->live) {
        tend_backlog_lane(stream, sequence, &tools->past);
    } else {
        stream->backlog_idle_frames = 0;
    }
    pw_lane *lane = frame->live ? &stream->live : &stream->backlog;
    const pw_boot *boot = frame->live ? &stream->live_boot : &stream->backlog_boot;
    pw_stay stay = frame->live ? tools->care->stay : pw_care_stay_at(tools->care, frame->time_ms);
    if (!serves(lane, boot, stay.admission_id) || lane->next_sequence != sequence) {
        pw_lane next = open_lane(stream, boot, stay.admission_id, sequence);
        shut(lane, &tools->past);
        *lane = next;
        if (lane->track == NULL) {
            shut(lane, &tools->past);
            return false;
        }
    }
    lane->next_sequence = sequence + 1;

    pw_slice slice = pw_frame_to_slice(&frame->frame, &boot->layout, tools->scratch);
    pw_pipeline_settings settings = settings_for(stream, lane, frame, tools->care, stay.profile);
    pw_pipeline_step(lane->pipeline, &slice, &settings, findings);
    findings->conditions[PW_ALARM_SPOOL_FAILING] = pw_truth_of(frame->spool_failing);
    if (frame->wrong_rate) {
        withhold_for_wrong_rate(findings);
    }
    if (frame->live) {
        perform_manoeuvre(stream, &slice, findings);
    } else if (stay.admission_id != 0) {
        look_back(lane, frame, &stay, tools, findings);
    }
    pw_track_add(lane->track, &(pw_track_entry){.frame = &frame->frame,
                                                .wall_ms = frame->time_ms,
                                                .admission_id = lane->admission_id,
                                                .readings = findings->readings});
    return true;
}

void pw_stream_close(pw_stream *stream, const pw_past_listener *past)
{
    shut(&stream->live, past);
    shut(&stream->backlog, past);
}
