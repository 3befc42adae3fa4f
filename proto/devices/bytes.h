/* Binary messages: reading one without overrunning it, and the escapes of serial framing. */
#ifndef PW_PROTO_DEVICES_BYTES_H
#define PW_PROTO_DEVICES_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What is left to read. Reading past the end gives zeros, and marks it. */
typedef struct {
    const uint8_t *at;
    size_t size;
    bool overrun;
} pw_byte_span;

/* The next `size` bytes, to be read apart. If there are fewer, both are empty and marked. */
pw_byte_span pw_bytes_take(pw_byte_span *bytes, size_t size);

/* Takes a big-endian number. */
uint16_t pw_bytes_be16(pw_byte_span *bytes);
uint32_t pw_bytes_be32(pw_byte_span *bytes);

/* The little-endian number at an offset; 0 if it lies beyond the end. */
uint16_t pw_bytes_le16_at(pw_byte_span bytes, size_t offset);
uint32_t pw_bytes_le32_at(pw_byte_span bytes, size_t offset);

/* The sum of the bytes, modulo 256. */
uint8_t pw_bytes_sum(const uint8_t *bytes, size_t size);

enum {
    PW_STUFFED_MAX_FRAME =
        1600 /* GE's longest has 1491 bytes, and Philips's fits an Ethernet MTU */
};

/* The bytes that bound a frame. Inside one, they and 7D are sent as 7D and the byte XOR 20. */
typedef struct {
    uint8_t start;
    uint8_t end;
} pw_frame_flags;

/* All zeros is ready. */
typedef struct {
    uint8_t bytes[PW_STUFFED_MAX_FRAME];
    size_t size;
    bool inside;
    bool escaped;
} pw_stuffed_reader;

/* True if the byte ends a frame that is not empty. The frame lasts until the next call. */
bool pw_stuffed_read(pw_stuffed_reader *reader, pw_frame_flags flags, uint8_t byte,
                     pw_byte_span *frame);

/* Returns the size of the frame, for which there must be room: 2 · size + 2 bytes. */
size_t pw_stuffed_write(pw_frame_flags flags, const uint8_t *bytes, size_t size, uint8_t *frame);

#endif
