/* Joins frames of points into named traces of unbroken segments, as JSON. All zeros is empty. */
#ifndef PW_SERVER_RECORD_REVIEW_TRACES_H
#define PW_SERVER_RECORD_REVIEW_TRACES_H

#include <stddef.h>
#include <stdint.h>

#include "algorithms/pipeline/findings.h"
#include "proto/channel.h"
#include "server/record/review/devices.h"
#include "support/buffer.h"

typedef struct {
    char name[PW_CHANNEL_NAME_SIZE];
    size_t device;
    pw_buffer json;  /* up to the last point of the open segment */
    int64_t from_ms; /* these three are of the open segment */
    int64_t to_ms;
    size_t point_count;
} pw_trace;

typedef struct {
    pw_trace traces[PW_MAX_SIMULTANEOUS_DEVICES * PW_MAX_CHANNELS];
    size_t count;
} pw_traces;

/* Adds the points of a frame that began at `wall_ms`. Traces beyond the room are left out. */
void pw_traces_add(pw_traces *traces, size_t device, const pw_wave_info *info, int64_t wall_ms,
                   const float *points, size_t count);

/* Appends the traces as an array, and frees them. */
void pw_traces_finish(pw_traces *traces, pw_buffer *json);

#endif
