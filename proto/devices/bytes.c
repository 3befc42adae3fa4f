#include "proto/devices/bytes.h"

enum {
    ESCAPE = 0x7D,
    ESCAPE_MASK = 0x20,
};

pw_byte_span pw_bytes_take(pw_byte_span *bytes, size_t size)
{
    if (bytes->overrun || size > bytes->size) {
        *bytes = (pw_byte_span){.at = bytes->at, .overrun = true};
        return *bytes;
    }
    pw_byte_span taken = {.at = bytes->at, .size = size};
    bytes->at += size;
    bytes->size -= size;
    return taken;
}

uint16_t pw_bytes_be16(pw_byte_span *bytes)
{
    pw_byte_span pair = pw_bytes_take(bytes, 2);
    return (uint16_t)(pair.overrun ? 0 : pair.at[0] << 8 | pair.at[1]);
}

uint32_t pw_bytes_be32(pw_byte_span *bytes)
{
    uint32_t high = pw_bytes_be16(bytes);
    return high << 16 | pw_bytes_be16(bytes);
}

uint16_t pw_bytes_le16_at(pw_byte_span bytes, size_t offset)
{
    return (uint16_t)(offset + 2 > bytes.size ? 0 : bytes.at[offset] | bytes.at[offset + 1] << 8);
}

uint32_t pw_bytes_le32_at(pw_byte_span bytes, size_t offset)
{
    return pw_bytes_le16_at(bytes, offset) | (uint32_t)pw_bytes_le16_at(bytes, offset + 2) << 16;
}

uint8_t pw_bytes_sum(const uint8_t *bytes, size_t size)
{
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++) {
        sum = (uint8_t)(sum + bytes[i]);
    }
    return sum;
}

bool pw_stuffed_read(pw_stuffed_reader *reader, pw_frame_flags flags, uint8_t byte,
                     pw_byte_span *frame)
{
    if (byte == flags.start || byte == flags.end) {
        *frame = (pw_byte_span){.at = reader->bytes, .size = reader->size};
        bool ends = byte == flags.end && reader->inside && reader->size > 0;
        reader->inside = byte == flags.start;
        reader->escaped = false;
        reader->size = 0;
        return ends;
    }
    if (!reader->inside || reader->size == sizeof reader->bytes) {
        reader->inside = false;
    } else if (byte == ESCAPE) {
        reader->escaped = true;
    } else {
        reader->bytes[reader->size++] = reader->escaped ? byte ^ ESCAPE_MASK : byte;
        reader->escaped = false;
    }
    return false;
}

size_t pw_stuffed_write(pw_frame_flags flags, const uint8_t *bytes, size_t size, uint8_t *frame)
{
    size_t length = 0;
    frame[length++] = flags.start;
    for (size_t i = 0; i < size; i++) {
        bool is_reserved = bytes[i] == flags.start || bytes[i] == flags.end || bytes[i] == ESCAPE;
        if (is_reserved) {
            frame[length++] = ESCAPE;
        }
        frame[length++] = is_reserved ? bytes[i] ^ ESCAPE_MASK : bytes[i];
    }
    frame[length++] = flags.end;
    return length;
}
