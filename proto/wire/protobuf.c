#include "proto/wire/protobuf.h"

#include <assert.h>

pw_bytes pw_protobuf_encode(const ProtobufCMessage *message, pw_wire_buffer *buffer)
{
    assert(protobuf_c_message_get_packed_size(message) <= sizeof buffer->data);
    return (pw_bytes){buffer->data, protobuf_c_message_pack(message, buffer->data)};
}

static void *arena_take(void *context, size_t size)
{
    pw_wire_arena *arena = context;
    if (size > sizeof arena->memory - arena->used) {
        return NULL;
    }
    void *memory = arena->memory + arena->used;
    arena->used += (size + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
    return memory;
}

static void arena_keep(void *context, void *memory)
{
    (void)context;
    (void)memory;
}

const void *pw_protobuf_decode(const ProtobufCMessageDescriptor *type, pw_bytes bytes,
                               pw_wire_arena *arena, pw_error *error)
{
    ProtobufCAllocator allocator = {arena_take, arena_keep, arena};
    arena->used = 0;
    const void *message = protobuf_c_message_unpack(type, &allocator, bytes.size, bytes.data);
    if (!message) {
        pw_error_set(error, "its %zu bytes are not a %s", bytes.size, type->name);
    }
    return message;
}

void pw_protobuf_keep_ascii(char *text)
{
    for (char *letter = text; *letter; letter++) {
        if (*letter < ' ' || *letter > '~') {
            *letter = '?';
        }
    }
}
