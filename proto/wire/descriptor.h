/* What a gateway says of itself and of its stream. A plain value: copy it freely. */
#ifndef PW_PROTO_WIRE_DESCRIPTOR_H
#define PW_PROTO_WIRE_DESCRIPTOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/channel.h"
#include "proto/command.h"
#include "proto/id.h"
#include "proto/monitor_report.h"
#include "proto/wire/message.h"
#include "support/error.h"

typedef struct {
    uint64_t boot_id;   /* names the stream: random, from 1 to INT64_MAX */
    int64_t started_ms; /* by the gateway's wall clock, which may be hours wrong */
    pw_layout layout;
    bool simulated;                      /* or replayed: no patient is attached */
    pw_event_info events[PW_MAX_EVENTS]; /* their names are of [a-z0-9_] */
    size_t event_count;
    char gateway_id[PW_ID_SIZE]; /* that sampled it; empty if not known */
    uint64_t machine_id;         /* outlasts a restart and differs on a copy; 0 if not known */
    pw_monitor_identity monitor;
} pw_descriptor;

pw_bytes pw_descriptor_encode(const pw_descriptor *descriptor, pw_wire_buffer *buffer);

/* Checks every field against the limits. After a failure `descriptor` holds nothing of use. */
bool pw_descriptor_decode(pw_bytes bytes, pw_descriptor *descriptor, pw_error *error);

/* A stream that has ended, of which its gateway still holds frames [first, end). */
typedef struct {
    pw_descriptor descriptor;
    uint64_t first;
    uint64_t end;
    int64_t server_started_ms; /* from its latest ack; 0 if it never had one */
    int64_t age_ms;            /* since it began, by the gateway's wall clock */
} pw_earlier_stream;

pw_bytes pw_earlier_stream_encode(const pw_earlier_stream *earlier, pw_wire_buffer *buffer);
bool pw_earlier_stream_decode(pw_bytes bytes, pw_earlier_stream *earlier, pw_error *error);

#endif
