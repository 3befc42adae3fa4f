/*
 * The bytes of the column waveforms.samples: a run of frames, each channel packed as a whole, which
 * takes an eighth less room than packing frame by frame. docs/storage.md gives the format.
 */
#ifndef PW_SERVER_RECORD_STORE_CHUNK_H
#define PW_SERVER_RECORD_STORE_CHUNK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/frame.h"
#include "proto/pack/pack.h"

enum {
    /* With their other columns and their headers, two such rows fill a page of 8,192 bytes. */
    PW_CHUNK_BYTES = 4008,
    PW_CHUNK_MAX_FRAMES = 80,
    /* Of all channels together. The largest frame fits, and is then a chunk by itself. */
    PW_CHUNK_MAX_SAMPLES = PW_MAX_CHANNELS * PW_MAX_FRAME_SAMPLES,
    PW_CHUNK_MAX_BYTES = 2 + PW_MAX_CHANNELS * (2 + PW_PACK_BOUND(PW_MAX_FRAME_SAMPLES)),
};

/* Consecutive frames, unpacked. Each channel's samples lie end to end, in borrowed memory. */
typedef struct {
    uint64_t first_sequence;
    size_t frame_count;
    int32_t *samples[PW_MAX_CHANNELS];
} pw_chunk;

/* How many of a channel's samples lie in the chunk's first `frame_count` frames. */
size_t pw_chunk_sample_count(const pw_chunk *chunk, const pw_channel *channel, size_t frame_count);

/* Packs the chunk's first frames into room for PW_CHUNK_MAX_BYTES. Returns how many it used. */
size_t pw_chunk_pack(const pw_chunk *chunk, size_t frame_count, const pw_layout *layout,
                     uint8_t *bytes);

/*
 * Fills in a chunk whose `first_sequence` is set, putting its samples in `room`. False if the bytes
 * are damaged or in a newer format.
 */
bool pw_chunk_unpack(pw_chunk *chunk, const uint8_t *bytes, size_t size, const pw_layout *layout,
                     int32_t room[PW_CHUNK_MAX_SAMPLES]);

#endif
