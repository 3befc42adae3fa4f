/* The reader of VitalDB's files. */
#include "tests/fuzz/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pw_fuzz_recording(pw_fuzz_file(data, size), &(pw_recording_options){.as_written = true});
    return 0;
}
