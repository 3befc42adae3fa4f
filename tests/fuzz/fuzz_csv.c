/* The CSV reader, by its timestamps and with a given rate. */
#include "tests/fuzz/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = pw_fuzz_file(data, size);
    pw_fuzz_recording(path, &(pw_recording_options){.rate_hz = size % 2 == 0 ? 0 : 62.5,
                                                    .takes_numerics = size % 3 > 0});
    return 0;
}
