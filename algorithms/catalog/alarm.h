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
    PW_SIDE_HIGH,
    PW_SIDE_COUNT
} pw_side;

/* pw_alarm_for_limit as a constant, for tables. */
#define PW_ALARM_FOR_LIMIT(metric, side)                                                           \
    ((pw_alarm_kind)(PW_CONDITION_COUNT + PW_SIDE_COUNT * (metric) + (side)))

/* The order of alarms within a priority. */
enum {
    PW_RANK_TECHNICAL,
    PW_RANK_PHYSIOLOGICAL,
    PW_RANK_PERI_ARREST, /* it may be an arrest within minutes */
    PW_RANK_ARREST,
    PW_RANK_ARREST_RHYTHM, /* it also says whether to shock */
};

/* Bits that pair an alarm whose cause is unknown with the technical alarms that explain it. */
typedef enum {
    PW_ALARM_SENSOR_PROBE = 1 << 0,
    PW_ALARM_SENSOR_ECG = 1 << 1,
    PW_ALARM_SENSOR_CHEST = 1 << 2,
    PW_ALARM_SENSOR_PRESSURE = 1 << 3, /* an arterial line or a cuff */
    PW_ALARM_SENSOR_ANY = (1 << 4) - 1,
} pw_alarm_sensors;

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
    pw_priority priority; /* at which it starts */
    int rank;             /* a PW_RANK_: the higher, the graver */
    bool technical;       /* about the equipment, not the patient */
    bool latching;        /* outlasts its condition until it is acknowledged */
    unsigned sensors;     /* the pw_alarm_sensors that show it; or, if technical, that it spoils */
    uint32_t mdc;         /* the event in IEEE 11073, or 0 if it has none */
    const char *mdc_name;
    bool is_limit;
    pw_metric metric; /* if is_limit */
    pw_side side;     /* if is_limit */
    bool is_state;    /* may last for days, so it is not repeated once it is acknowledged */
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

/* Whether the alarm says that the heart has stopped, or pumps no blood. */
bool pw_alarm_is_arrest(pw_alarm_kind kind);

/* The row that lists a bedside monitor's alarm for which we have none of our own. */
pw_alarm_kind pw_alarm_shared_row(bool technical, pw_priority priority);

#endif
