/*
 * sample-oracle: runs a simulated probe again from its seed, to know what a gateway sampled.
 *
 *   sample-oracle compare SEED               Reads a stream's rows of the table waveforms, in
 * order, and prints how many frames they hold. It fails unless they hold each sample from the
 * first, exactly once. sample-oracle spool SEED FRAMES FOLDER   Leaves the spool of a gateway that
 * ran unheard until now.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/core/describe.h"
#include "gateway/simulator/simulator.h"
#include "gateway/spool/spool.h"
#include "proto/wire/frame.h"
#include "server/record/store/chunk.h"
#include "support/clock.h"
#include "support/text.h"

typedef struct {
    pw_simulator simulator;
    pw_core core;
    int32_t room[PW_CHUNK_MAX_SAMPLES];
} bed;

/* As it comes on standard input, before its bytes. */
typedef struct {
    uint64_t first_sequence;
    uint64_t frame_count;
    uint64_t skip_count;
    uint64_t size;
} row;

static bool compare_frame(bed *truth, const pw_chunk *chunk, size_t index, pw_error *error)
{
    const pw_layout *layout = pw_core_layout(&truth->core);
    const pw_frame *frame = pw_core_run(&truth->core);
    if (chunk->first_sequence + index != frame->sequence) {
        return PW_FAIL(error, "frame %" PRIu64 " stands where %" PRIu64 " should",
                       chunk->first_sequence + index, frame->sequence);
    }
    for (size_t c = 0; c < layout->count; c++) {
        const pw_channel *channel = &layout->channels[c];
        const int32_t *stored = chunk->samples[c] + pw_chunk_sample_count(chunk, channel, index);
        size_t count = pw_frame_sample_count(channel->rate_hz, frame->sequence);
        if (memcmp(stored, frame->samples[c], count * sizeof *stored) != 0) {
            return PW_FAIL(error, "frame %" PRIu64 " differs in %s", frame->sequence,
                           channel->name);
        }
    }
    return true;
}

static bool compare(bed *truth, pw_error *error)
{
    static uint8_t bytes[PW_CHUNK_MAX_BYTES];
    static int32_t room[PW_CHUNK_MAX_SAMPLES];
    uint64_t frames = 0;
    for (row next; fread(&next, sizeof next, 1, stdin) == 1; frames += next.frame_count) {
        pw_chunk chunk = {.first_sequence = next.first_sequence - next.skip_count};
        if (next.size > sizeof bytes || fread(bytes, next.size, 1, stdin) != 1 ||
            !pw_chunk_unpack(&chunk, bytes, next.size, pw_core_layout(&truth->core), room) ||
            next.skip_count + next.frame_count > chunk.frame_count) {
            return PW_FAIL(error, "the row of frame %" PRIu64 " is damaged", next.first_sequence);
        }
        for (size_t i = 0; i < next.frame_count; i++) {
            if (!compare_frame(truth, &chunk, next.skip_count + i, error)) {
                return false;
            }
        }
    }
    printf("%" PRIu64 "\n", frames);
    return true;
}

static bool fill_spool(bed *truth, int64_t frames, const char *folder, pw_error *error)
{
    pw_spool *spool = pw_spool_open(folder, "oracle", UINT64_MAX, error);
    if (!spool) {
        return false;
    }
    pw_descriptor descriptor = {.boot_id = 1, .started_ms = pw_wall_ms() - frames * PW_FRAME_MS};
    pw_core_describe(&truth->core, &descriptor);
    pw_spool_begin(spool, &descriptor, 0);
    for (int64_t n = 1; n <= frames; n++) {
        pw_wire_buffer buffer;
        pw_frame_stamp stamp = {.boot_id = descriptor.boot_id, .clock_ms = n * PW_FRAME_MS};
        pw_spool_append(
            spool, pw_frame_encode(pw_core_run(&truth->core), &stamp, &descriptor.layout, &buffer));
    }
    pw_spool_close(spool);
    return true;
}

static bool run(int argc, char **argv, pw_error *error)
{
    static bed truth;
    int64_t seed;
    int64_t frames;
    if (argc >= 3 && pw_text_to_integer(argv[2], 0, UINT32_MAX, &seed)) {
        pw_simulator_init(&truth.simulator, &(pw_simulator_options){.seed = (uint64_t)seed});
        pw_core_init(&truth.core, &truth.simulator.board, 1, truth.room, PW_COUNT_OF(truth.room));
        if (argc == 3 && strcmp(argv[1], "compare") == 0) {
            return compare(&truth, error);
        }
        if (argc == 5 && strcmp(argv[1], "spool") == 0 &&
            pw_text_to_integer(argv[3], 1, INT32_MAX, &frames)) {
            return fill_spool(&truth, frames, argv[4], error);
        }
    }
    return PW_FAIL(error, "give `compare SEED` or `spool SEED FRAMES FOLDER`");
}

int main(int argc, char **argv)
{
    pw_error error;
    if (!run(argc, argv, &error)) {
        fprintf(stderr, "sample-oracle: %s\n", error.message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
