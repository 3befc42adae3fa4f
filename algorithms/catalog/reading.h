/* A metric at one moment: a value, or the reason why there is none. The table is reasons.def. */
#ifndef PW_ALGORITHMS_CATALOG_READING_H
#define PW_ALGORITHMS_CATALOG_READING_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/source.h"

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
    pw_reason reason;    /* unless shown */
    float value;         /* if shown */
    pw_source source;    /* also when it is withheld */
    int64_t measured_ms; /* from a pipeline, sample time since the stream began */
} pw_reading;

/*
 * Whether it is to be preferred to another reading of the same quantity. A value beats a reason,
 * and any reason beats having no sensor. Between equals the better source wins. False for a tie.
 */
bool pw_reading_is_better(const pw_reading *reading, const pw_reading *other);

static inline pw_reading pw_reading_shown(float value)
{
    return (pw_reading){.shown = true, .value = value};
}

static inline pw_reading pw_reading_withheld(pw_reason reason)
{
    return (pw_reading){.reason = reason};
}

/* Takes a reading's value away, and leaves its source and time. */
static inline void pw_reading_withhold(pw_reading *reading, pw_reason reason)
{
    reading->shown = false;
    reading->reason = reason;
    reading->value = 0;
}

/* Estimators give NAN for a value that they do not have. */
static inline pw_reading pw_reading_or(float value, pw_reason reason)
{
    return isnan(value) ? pw_reading_withheld(reason) : pw_reading_shown(value);
}

#endif
