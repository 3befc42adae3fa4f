/* protobuf-c without the heap. Private to this folder. */
#ifndef PW_PROTO_WIRE_PROTOBUF_H
#define PW_PROTO_WIRE_PROTOBUF_H

#include <pulseward.pb-c.h>

#include "proto/wire/message.h"
#include "support/error.h"

pw_bytes pw_protobuf_encode(const ProtobufCMessage *message, pw_wire_buffer *buffer);

/* A message of that type, which lasts until the arena is used again. NULL if it is not one. */
const void *pw_protobuf_decode(const ProtobufCMessageDescriptor *type, pw_bytes bytes,
                               pw_wire_arena *arena, pw_error *error);

/* Turns all but printable ASCII into '?'. */
void pw_protobuf_keep_ascii(char *text);

/* protobuf-c has no const in its structs, though encoding only reads them. */
static inline char *pw_protobuf_text(const char *text)
{
    return (char *)text;
}

#endif
