#include "algorithms/catalog/source.h"

#include <string.h>

const pw_source_info pw_source_table[PW_SOURCE_COUNT] = {
#define PW_SOURCE(id, ...) {__VA_ARGS__},
#include "algorithms/catalog/sources.def"
#undef PW_SOURCE
};

bool pw_source_find(const char *name, pw_source *source)
{
    for (pw_source candidate = 0; candidate < PW_SOURCE_COUNT; candidate++) {
        if (strcmp(pw_source_table[candidate].name, name) == 0) {
            *source = candidate;
            return true;
        }
    }
    return false;
}
