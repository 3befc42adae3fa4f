#include "algorithms/catalog/reading.h"

const pw_reason_info pw_reasons[PW_REASON_COUNT] = {
#define PW_REASON(id, name, label) {name, label},
#include "algorithms/catalog/reasons.def"
#undef PW_REASON
};
