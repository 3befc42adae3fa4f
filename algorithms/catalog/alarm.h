/* The kinds of alarm. The table is alarms.def, followed by a low and a high for each metric. */
#ifndef PW_ALGORITHMS_CATALOG_ALARM_H
#define PW_ALGORITHMS_CATALOG_ALARM_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/metric.h"

typedef enum {
#define PW_ALARM(id, ...) PW_ALARM_##id,
#include "algorithms/catalog/alarms.def"
#undef PW_ALARM
    PW_CONDITION_COUNT, /* the kinds from here on are limit alarms: see pw_alarm_for_limit */
    PW_ALARM_KIND_COUNT = PW_CONDITION_COUNT + 2 * PW_METRIC_COUNT
} pw_alarm_kind;

#define PW_ALARM_BIT(id) (UINT64_C(1) << PW_ALARM_##id)
_Static_assert(PW_CONDITION_COUNT <= 64, "a set of conditions must fit in 64 bits");

typedef enum {
    PW_SIDE_LOW,
    PW_SIDE_HIGH
} pw_side;

typedef enum {
    PW_PRIORITY_LOW,
    PW_PRIORITY_MEDIUM,
    PW_PRIORITY_HIGH,
    PW_PRIORITY_COUNT
} pw_priority;

typedef struct {
    const char *name;
    const char *label;
    const char *advice;
    pw_priority priority;  /* at which it starts */
    int rank;              /* within a priority: the higher, the graver */
    bool technical;        /* about the equipment, not the patient */
    bool latching;         /* outlasts its condition until it is acknowledged */
    bool always;           /* is raised even in standby, or in an empty bed */
    uint64_t faked_by;     /* the PW_ALARM_BITs of the technical conditions that would mimic it */
    uint64_t outranked_by; /* those of the graver conditions that say all that it would */
    uint32_t mdc;          /* the event in IEEE 11073, or 0 if it has none */
    const char *mdc_name;
    bool is_limit;
    pw_metric metric; /* if is_limit */
    pw_side side;     /* if is_limit */
} pw_alarm_info;

/* "low", "medium" and "high". */
extern const char *const pw_priority_names[PW_PRIORITY_COUNT];

/* False if no priority has this name. */
bool pw_priority_find(const char *name, pw_priority *priority);

/* False for the limits of a metric that has none. Skip such kinds when listing them all. */
bool pw_alarm_exists(pw_alarm_kind kind);

/* Describes any kind. The result is static, and safe to ask for from any thread. */
const pw_alarm_info *pw_alarm_describe(pw_alarm_kind kind);

/* The kind named <metric>_low or <metric>_high. */
pw_alarm_kind pw_alarm_for_limit(pw_metric metric, pw_side side);

/* False if no alarm has this name. */
bool pw_alarm_find(const char *name, pw_alarm_kind *kind);

#endif
