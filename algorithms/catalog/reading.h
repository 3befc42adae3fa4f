/* A metric at one moment: a value, or the reason why there is none. The table is reasons.def. */
#ifndef PW_ALGORITHMS_CATALOG_READING_H
#define PW_ALGORITHMS_CATALOG_READING_H

#include <math.h>
#include <stdbool.h>

typedef enum {
#define PW_REASON(id, name, label) PW_REASON_##id,
#include "algorithms/catalog/reasons.def"
#undef PW_REASON
    PW_REASON_COUNT
} pw_reason;

typedef struct {
    const char *name;
    const char *label;
} pw_reason_info;

extern const pw_reason_info pw_reasons[PW_REASON_COUNT];

/* All zeros is a reading withheld for want of a sensor, so a forgotten one shows no number. */
typedef struct {
    bool shown;
    pw_reason reason; /* unless shown */
    float value;      /* if shown */
} pw_reading;

static inline pw_reading pw_reading_shown(float value)
{
    return (pw_reading){.shown = true, .value = value};
}

static inline pw_reading pw_reading_withheld(pw_reason reason)
{
    return (pw_reading){.reason = reason};
}

/* Estimators give NAN for a value that they do not have. */
static inline pw_reading pw_reading_or(float value, pw_reason reason)
{
    return isnan(value) ? pw_reading_withheld(reason) : pw_reading_shown(value);
}

#endif
