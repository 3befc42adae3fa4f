/* The parameters of a FHIR search, as lines of NAME=VALUE. The first byte chooses the type. */
#include <string.h>

#include "server/hospital/fhir/search.h"
#include "support/buffer.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0) {
        return 0;
    }
    pw_fhir_search search = pw_fhir_search_begin((pw_fhir_type)(data[0] % PW_FHIR_TYPE_COUNT));
    pw_buffer text = {0};
    pw_buffer_append(&text, data + 1, size - 1);
    pw_error error;
    bool valid = true;
    for (char *rest = text.data; valid && rest;) {
        char *value = strsep(&rest, "\n");
        const char *name = strsep(&value, "=");
        valid = value && pw_fhir_search_add(&search, name, value, &error);
    }
    pw_query query;
    if (valid && pw_fhir_search_query(&search, "", &query, &error)) {
        PW_FUZZ_REQUIRE(search.count >= 1);
    }
    pw_buffer_free(&text);
    return 0;
}
