/* A set of monitoring functions: sensors, and the metrics that alarm. All zeros is none. */
#ifndef PW_SERVER_WARD_FUNCTIONS_H
#define PW_SERVER_WARD_FUNCTIONS_H

#include <stdbool.h>
#include <stdint.h>

#include <jansson.h>

#include "algorithms/pipeline/findings.h"
#include "proto/monitor_report.h"

typedef struct {
    uint32_t sources; /* by PW_SOURCE_BIT */
    uint64_t metrics; /* likewise, by pw_metric */
} pw_functions;

/* Those that a device has, whether or not they give a value now. */
pw_functions pw_functions_of(const pw_findings *findings);

static inline pw_functions pw_functions_join(pw_functions a, pw_functions b)
{
    return (pw_functions){a.sources | b.sources, a.metrics | b.metrics};
}

static inline bool pw_functions_include(pw_functions all, pw_functions some)
{
    return (some.sources & ~all.sources) == 0 && (some.metrics & ~all.metrics) == 0;
}

/* The same for a bedside monitor, whose sensors come and go. An arm cuff is never missed. */
pw_functions pw_functions_of_monitor(const pw_monitor_report *report);

/* As a list of names, since the tables' rows may move, and back. */
json_t *pw_functions_to_json(pw_functions functions);
pw_functions pw_functions_from_json(const json_t *names);

#endif
