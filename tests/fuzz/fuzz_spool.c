/*
 * A spool's file. The input is read as it is, and again with its checksums made right, which no
 * fuzzer would manage by itself.
 */
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/spool/segment.h"

static void read_all(pw_segment segment)
{
    if (pw_segment_survey(&segment) == PW_SEGMENT_OTHER_VERSION || segment.first == segment.end) {
        return;
    }
    PW_FUZZ_REQUIRE(segment.end - segment.first <= PW_SEGMENT_FRAMES);
    pw_descriptor descriptor;
    PW_FUZZ_REQUIRE(pw_segment_descriptor(&segment, &descriptor));
    pw_bytes frame;
    PW_FUZZ_REQUIRE(pw_segment_frame(&segment, segment.end - 1, &frame));
    PW_FUZZ_REQUIRE(frame.data + frame.size <= segment.bytes + segment.size);
}

static void mend_checksums(const uint8_t *data, size_t size, uint8_t *mended)
{
    for (size_t at = PW_SPOOL_SIGNATURE_BYTES; at + PW_SPOOL_RECORD_OVERHEAD <= size;) {
        size_t length = data[at + 4] | (size_t)data[at + 5] << 8;
        if (length > size - at - PW_SPOOL_RECORD_OVERHEAD) {
            return;
        }
        pw_spool_record record = {data[at + 8],
                                  .message = {data + at + PW_SPOOL_RECORD_OVERHEAD, length}};
        memcpy(&record.sequence, data + at + 9, sizeof record.sequence);
        pw_spool_record_write(&record, mended + at);
        at += PW_SPOOL_RECORD_OVERHEAD + length;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pw_segment segment = {.bytes = malloc(size + !size), .size = size};
    if (segment.bytes) {
        memcpy(segment.bytes, data, size);
        read_all(segment);
        mend_checksums(data, size, segment.bytes);
        read_all(segment);
    }
    free(segment.bytes);
    return 0;
}
