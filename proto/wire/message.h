/* What all messages share: their bytes, their limit and the memory in which they are decoded. */
#ifndef PW_PROTO_WIRE_MESSAGE_H
#define PW_PROTO_WIRE_MESSAGE_H

#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>

enum {
    /* It holds a frame of the most channels at the highest rate, even if nothing packs. */
    PW_WIRE_MAX_BYTES = 32768
};

/* A stream of over 100 years is a mistake, and below that no sum of times can overflow. */
#define PW_MAX_CLOCK_MS (INT64_C(1) << 42)
#define PW_MAX_SEQUENCE (UINT64_C(1) << 34)

/* An encoded message in borrowed memory. */
typedef struct {
    const uint8_t *data;
    size_t size;
} pw_bytes;

/* Room to encode any message. */
typedef struct {
    uint8_t data[PW_WIRE_MAX_BYTES];
} pw_wire_buffer;

/* Room to decode any valid message without the heap. It needs no initialising. */
typedef struct {
    alignas(max_align_t) uint8_t memory[PW_WIRE_MAX_BYTES + 16384];
    size_t used;
} pw_wire_arena;

#endif
