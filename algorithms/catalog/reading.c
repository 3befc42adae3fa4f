#include "algorithms/catalog/reading.h"

const pw_reason_info pw_reasons[PW_REASON_COUNT] = {
#define PW_REASON(id, name, label) {name, label},
#include "algorithms/catalog/reasons.def"
#undef PW_REASON
};

/* That a cuff was let down says less than why another source, which is in use, has no value. */
static int worth(const pw_reading *reading)
{
    if (reading->shown) {
        return 3;
    }
    if (reading->reason == PW_REASON_NO_SENSOR) {
        return 0;
    }
    return reading->reason == PW_REASON_CUFF_VENTED ? 1 : 2;
}

bool pw_reading_is_better(const pw_reading *reading, const pw_reading *other)
{
    if (worth(reading) != worth(other)) {
        return worth(reading) > worth(other);
    }
    return worth(reading) > 0 &&
           pw_source_table[reading->source].rank > pw_source_table[other->source].rank;
}
