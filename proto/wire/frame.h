/*
 * Frames on the wire. Decoding takes two steps, since the stamp says which layout the samples need.
 */
#ifndef PW_PROTO_WIRE_FRAME_H
#define PW_PROTO_WIRE_FRAME_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/frame.h"
#include "proto/monitor_report.h"
#include "proto/wire/message.h"
#include "support/error.h"

/* What a gateway adds to a frame. It never changes, however often the frame is sent. */
typedef struct {
    uint64_t boot_id;
    int64_t clock_ms;     /* when the frame ended, since the stream began; it never steps */
    uint64_t oldest_kept; /* the lowest sequence that the gateway then held */
    uint64_t frames_lost; /* unstored, by the gateway, since the stream began */
    bool spool_failing;
    const pw_monitor_report *monitor; /* borrowed; NULL unless the stream is a monitor's */
} pw_frame_stamp;

pw_bytes pw_frame_encode(const pw_frame *frame, const pw_frame_stamp *stamp,
                         const pw_layout *layout, pw_wire_buffer *buffer);

/* Its stamp may point into it, so it is not to be copied. */
typedef struct {
    pw_frame_stamp stamp;
    pw_monitor_report monitor;
    uint64_t sequence;
    size_t run_count;
    struct {
        uint64_t first_index;
        pw_bytes samples; /* in the arena */
    } runs[PW_MAX_CHANNELS];
} pw_packed_frame;

bool pw_frame_decode(pw_bytes bytes, pw_wire_arena *arena, pw_packed_frame *packed,
                     pw_error *error);

/* Room for the samples of any one frame. */
typedef struct {
    int32_t samples[PW_MAX_CHANNELS][PW_MAX_FRAME_SAMPLES];
} pw_frame_buffer;

/* Fails unless the frame has just the samples that the layout gives it. It points into `buffer`. */
bool pw_frame_unpack(const pw_packed_frame *packed, const pw_layout *layout,
                     pw_frame_buffer *buffer, pw_frame *frame, pw_error *error);

#endif
