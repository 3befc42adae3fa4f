#include "server/record/store/chunk.h"

enum {
    FORMAT = 1,
    HEADER_BYTES = 2, /* the format and the count of frames */
    LENGTH_BYTES = 2,
};

size_t pw_chunk_sample_count(const pw_chunk *chunk, const pw_channel *channel, size_t frame_count)
{
    return pw_frame_first_index(channel->rate_hz, chunk->first_sequence + frame_count) -
           pw_frame_first_index(channel->rate_hz, chunk->first_sequence);
}

size_t pw_chunk_pack(const pw_chunk *chunk, size_t frame_count, const pw_layout *layout,
                     uint8_t *bytes)
{
    bytes[0] = FORMAT;
    bytes[1] = (uint8_t)frame_count;
    size_t at = HEADER_BYTES;
    for (size_t c = 0; c < layout->count; c++) {
        size_t count = pw_chunk_sample_count(chunk, &layout->channels[c], frame_count);
        size_t length = pw_pack(chunk->samples[c], count, bytes + at + LENGTH_BYTES);
        bytes[at] = (uint8_t)(length >> 8);
        bytes[at + 1] = (uint8_t)length;
        at += LENGTH_BYTES + length;
    }
    return at;
}

bool pw_chunk_unpack(pw_chunk *chunk, const uint8_t *bytes, size_t size, const pw_layout *layout,
                     int32_t room[PW_CHUNK_MAX_SAMPLES])
{
    if (size < HEADER_BYTES || bytes[0] != FORMAT) {
        return false;
    }
    chunk->frame_count = bytes[1];
    size_t at = HEADER_BYTES;
    size_t used = 0;
    for (size_t c = 0; c < layout->count; c++) {
        size_t count = pw_chunk_sample_count(chunk, &layout->channels[c], chunk->frame_count);
        if (size - at < LENGTH_BYTES || count > PW_CHUNK_MAX_SAMPLES - used) {
            return false;
        }
        size_t length = (size_t)bytes[at] << 8 | bytes[at + 1];
        at += LENGTH_BYTES;
        chunk->samples[c] = room + used;
        if (length > size - at || !pw_unpack(bytes + at, length, chunk->samples[c], count)) {
            return false;
        }
        at += length;
        used += count;
    }
    return at == size;
}
