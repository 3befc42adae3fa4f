#include "proto/wire/control.h"

#include "proto/wire/protobuf.h"
#include "support/text.h"

pw_bytes pw_ack_encode(const pw_ack *ack, pw_wire_buffer *buffer)
{
    Pulseward__V1__Ack message = PULSEWARD__V1__ACK__INIT;
    message.boot_id = ack->boot_id;
    message.stored_until = ack->stored_until;
    message.started_ms = ack->started_ms;
    return pw_protobuf_encode(&message.base, buffer);
}

bool pw_ack_decode(pw_bytes bytes, pw_ack *ack, pw_error *error)
{
    pw_wire_arena arena;
    const Pulseward__V1__Ack *message =
        pw_protobuf_decode(&pulseward__v1__ack__descriptor, bytes, &arena, error);
    if (!message) {
        return false;
    }
    *ack = (pw_ack){message->boot_id, message->stored_until, message->started_ms};
    return true;
}

pw_bytes pw_frame_span_encode(const pw_frame_span *span, pw_wire_buffer *buffer)
{
    Pulseward__V1__Span message = PULSEWARD__V1__SPAN__INIT;
    message.boot_id = span->boot_id;
    message.first = span->first;
    message.end = span->end;
    return pw_protobuf_encode(&message.base, buffer);
}

bool pw_frame_span_decode(pw_bytes bytes, pw_frame_span *span, pw_error *error)
{
    pw_wire_arena arena;
    const Pulseward__V1__Span *message =
        pw_protobuf_decode(&pulseward__v1__span__descriptor, bytes, &arena, error);
    if (!message) {
        return false;
    }
    if (message->end <= message->first || message->end - message->first > PW_MAX_FETCH_FRAMES) {
        return PW_FAIL(error, "it does not name 1 to %d frames", PW_MAX_FETCH_FRAMES);
    }
    *span =
        (pw_frame_span){.boot_id = message->boot_id, .first = message->first, .end = message->end};
    return true;
}

pw_bytes pw_command_encode(const pw_command *command, pw_wire_buffer *buffer)
{
    Pulseward__V1__Command message = PULSEWARD__V1__COMMAND__INIT;
    message.id = command->id;
    message.boot_id = command->boot_id;
    message.expires_sequence = command->expires_sequence;
    message.kind = command->kind;
    message.event = pw_protobuf_text(command->event);
    Pulseward__V1__Ratios ratios = PULSEWARD__V1__RATIOS__INIT;
    ratios.arterial = command->ratios.arterial;
    ratios.venous = command->ratios.venous;
    ratios.unity_peak = command->ratios.unity_peak;
    message.ratios = command->kind == PW_COMMAND_CUFF_RATIOS ? &ratios : NULL;
    return pw_protobuf_encode(&message.base, buffer);
}

bool pw_command_decode(pw_bytes bytes, pw_command *command, pw_error *error)
{
    pw_wire_arena arena;
    const Pulseward__V1__Command *message =
        pw_protobuf_decode(&pulseward__v1__command__descriptor, bytes, &arena, error);
    if (!message) {
        return false;
    }
    *command = (pw_command){
        .id = message->id,
        .boot_id = message->boot_id,
        .expires_sequence = message->expires_sequence,
        .kind = message->kind,
    };
    const Pulseward__V1__Ratios *ratios = message->ratios;
    if (ratios) {
        command->ratios = (pw_cuff_ratios){ratios->arterial, ratios->venous, ratios->unity_peak};
    }
    if (!pw_text_copy(command->event, sizeof command->event, message->event)) {
        return PW_FAIL(error, "its event's name is too long");
    }
    return true;
}

pw_bytes pw_reply_encode(const pw_reply *reply, pw_wire_buffer *buffer)
{
    Pulseward__V1__Reply message = PULSEWARD__V1__REPLY__INIT;
    message.id = reply->id;
    message.status = reply->status;
    message.repeated = reply->repeated;
    return pw_protobuf_encode(&message.base, buffer);
}

bool pw_reply_decode(pw_bytes bytes, pw_reply *reply, pw_error *error)
{
    pw_wire_arena arena;
    const Pulseward__V1__Reply *message =
        pw_protobuf_decode(&pulseward__v1__reply__descriptor, bytes, &arena, error);
    if (!message) {
        return false;
    }
    *reply =
        (pw_reply){.id = message->id, .status = message->status, .repeated = message->repeated};
    return true;
}
