/*
 * The frames of one gateway, analysed and recorded. Used by one thread at a time.
 *
 * Live frames and backlog run in separate lanes, each with its own pipeline, so that the past never
 * delays or disturbs the present. When live frames resume after a hole, the pipeline that stopped
 * at the hole moves to the backlog's lane, which thus fills the trend with no warm-up. A change of
 * patient restarts neither.
 */
#ifndef PW_SERVER_WARD_SERVICE_STREAM_H
#define PW_SERVER_WARD_SERVICE_STREAM_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#include "algorithms/manoeuvres/run.h"
#include "proto/wire/descriptor.h"
#include "server/record/store/recorder.h"
#include "server/ward/service/retrospective.h"

/* What a gateway has said of one boot. Lanes need no more of its descriptor. */
typedef struct {
    uint64_t boot_id;
    pw_layout layout;
} pw_boot;

typedef struct {
    pw_pipeline *pipeline; /* NULL while the lane is shut */
    pw_track *track;       /* NULL until it has recorded something */
    uint64_t boot_id;
    int64_t admission_id;    /* of its latest frame */
    uint64_t first_sequence; /* of the present unbroken run */
    uint64_t next_sequence;
    int64_t arm_cuff_ms; /* the reading whose time in the stream is `arm_cuff_s` */
    double arm_cuff_s;
    pw_retrospective *retrospective; /* of a backlog that has a patient; else NULL */
} pw_lane;

/* A manoeuvre that the loop owns and the live lane steps. Either side holds the lock. */
typedef struct {
    pthread_mutex_t lock;
    pw_manoeuvre_run *run; /* NULL for none */
    uint64_t boot_id;
} pw_active_manoeuvre;

/* Fill in the first four fields, initialise the manoeuvre's lock, and zero the rest. */
typedef struct {
    pw_recorder *recorder;
    const char *gateway_id;
    pw_patient_context patient; /* may be replaced between frames */
    pw_sensor_memory sensor_memory;
    pw_boot live_boot;
    pw_boot backlog_boot;
    pw_lane live;
    pw_lane backlog;
    unsigned backlog_idle_frames; /* live frames since the backlog's lane was last used */
    pw_active_manoeuvre manoeuvre;
    pw_calibrations calibrations; /* of the live boot and the patient below */
    int64_t calibrated_admission_id;
} pw_stream;

typedef struct {
    pw_frame frame;
    int64_t time_ms; /* of its start */
    bool live;
    bool foreign;    /* as in pw_arrival */
    bool wrong_rate; /* the gateway's sample clock disagrees with real time */
    bool spool_failing;
    pw_monitor_report
        *monitor; /* NULL unless the stream is a bedside monitor's. A step adds to it. */
} pw_stream_frame;

/* What a step borrows. */
typedef struct {
    pw_slice_buffer *scratch;
    pw_past_listener past;
    /* Is given past.context and a row for sql/save_parameters.sql, and owns the row. */
    void (*on_parameters)(void *context, json_t *row);
} pw_stream_tools;

/* Says what the live frames, or the backlog frames, are from now on. */
void pw_stream_describe(pw_stream *stream, const pw_descriptor *descriptor, bool live);

/* Analyses and records a frame. */
void pw_stream_step(pw_stream *stream, const pw_stream_frame *frame, const pw_stream_tools *tools,
                    pw_findings *findings);

/* Hands the recorder what is left, and frees the pipelines. */
void pw_stream_close(pw_stream *stream, const pw_past_listener *past);

#endif
