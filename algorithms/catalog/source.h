/* Where a reading comes from. The table is sources.def. */
#ifndef PW_ALGORITHMS_CATALOG_SOURCE_H
#define PW_ALGORITHMS_CATALOG_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
#define PW_SOURCE(id, ...) PW_SOURCE_##id,
#include "algorithms/catalog/sources.def"
#undef PW_SOURCE
    PW_SOURCE_COUNT
} pw_source;

#define PW_SOURCE_BIT(source) (UINT32_C(1) << (source))
_Static_assert(PW_SOURCE_COUNT <= 32, "a set of sources must fit in 32 bits");

typedef struct {
    const char *name;
    const char *label;
    int64_t fresh_ms; /* for so long after it was measured, a reading may be shown */
    int rank;         /* of two sources of one quantity, the higher is the better */
} pw_source_info;

/* Not pw_sources, which is the released name of a type in oximetry/scan.h. */
extern const pw_source_info pw_source_table[PW_SOURCE_COUNT];

/* False if no source has this name. */
bool pw_source_find(const char *name, pw_source *source);

#endif
