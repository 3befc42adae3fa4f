/* The small messages: acks, requests for backlog, commands and replies. */
#ifndef PW_PROTO_WIRE_CONTROL_H
#define PW_PROTO_WIRE_CONTROL_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/command.h"
#include "proto/wire/message.h"
#include "support/error.h"

typedef struct {
    uint64_t boot_id;
    uint64_t stored_until; /* every frame below it is committed */
    int64_t started_ms;    /* when the stream's clock was zero, by the server's wall clock */
} pw_ack;

pw_bytes pw_ack_encode(const pw_ack *ack, pw_wire_buffer *buffer);
bool pw_ack_decode(pw_bytes bytes, pw_ack *ack, pw_error *error);

enum {
    /* The most that a live frame can find ahead of it on the way up. */
    PW_MAX_FETCH_FRAMES = 32
};

/* Frames [first, end): asked for, or gone. */
typedef struct {
    uint64_t boot_id;
    uint64_t first;
    uint64_t end;
} pw_frame_span;

pw_bytes pw_frame_span_encode(const pw_frame_span *span, pw_wire_buffer *buffer);
bool pw_frame_span_decode(pw_bytes bytes, pw_frame_span *span, pw_error *error);

/* A kind or a status from a later version is passed on, for the receiver to say so. */
pw_bytes pw_command_encode(const pw_command *command, pw_wire_buffer *buffer);
bool pw_command_decode(pw_bytes bytes, pw_command *command, pw_error *error);

pw_bytes pw_reply_encode(const pw_reply *reply, pw_wire_buffer *buffer);
bool pw_reply_decode(pw_bytes bytes, pw_reply *reply, pw_error *error);

#endif
