/*
 * Numbers the devices that fed an admission at the same time, from 0. Streams that follow each
 * other share a number, so that a wave goes on across a restart or a transfer. Streams that overlap
 * never do, so that two devices' samples are never joined. All zeros is empty.
 */
#ifndef PW_SERVER_RECORD_REVIEW_DEVICES_H
#define PW_SERVER_RECORD_REVIEW_DEVICES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "server/record/store/playback.h"
#include "support/error.h"

enum {
    PW_MAX_SIMULTANEOUS_DEVICES = 8
};

typedef struct {
    int64_t stream_id;
    pw_time_span span; /* from its first frame to its last */
    size_t device;
} pw_stream_use;

typedef struct {
    pw_stream_use *uses;
    size_t count;
} pw_stream_uses;

/* Notes that the stream has frames over the span. Spans come in the order of their starts. */
void pw_stream_uses_add(pw_stream_uses *uses, int64_t stream_id, pw_time_span span);

/* Gives each its device, once all are added. Fails if too many overlap. */
bool pw_stream_uses_number(pw_stream_uses *uses, pw_error *error);

/* NULL if the stream was never added. */
pw_stream_use *pw_stream_uses_find(const pw_stream_uses *uses, int64_t stream_id);

void pw_stream_uses_free(pw_stream_uses *uses);

#endif
