/* The server's configuration file. The gateway's goes through the same reader. */
#include <string.h>

#include "server/admin/setup/server_config.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static pw_server_config config;
    const char *path = pw_fuzz_file(data, size);
    pw_error error = {{0}};
    if (pw_server_config_load(path, &config, &error)) {
        PW_FUZZ_REQUIRE(strchr(config.http.listen, ':') != NULL);
    } else {
        PW_FUZZ_REQUIRE(strstr(error.message, path) != NULL);
    }
    return 0;
}
