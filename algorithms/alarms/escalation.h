/*
 * Who is called to a sounding alarm: the bed's nurse, then the charge nurses too, then everyone.
 * Central stations sound every alarm from the start; this concerns the consoles that nurses carry.
 */
#ifndef PW_ALGORITHMS_ALARMS_ESCALATION_H
#define PW_ALGORITHMS_ALARMS_ESCALATION_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/alarm.h"

typedef enum {
    PW_TIER_NURSE,
    PW_TIER_CHARGE_NURSE,
    PW_TIER_EVERYONE,
    PW_TIER_COUNT
} pw_tier;

extern const char *const pw_tier_names[PW_TIER_COUNT];

/* For each tier, whether any of its people has a console connected or can be paged. */
typedef struct {
    bool has_console[PW_TIER_COUNT];
} pw_coverage;

typedef struct {
    pw_tier tier;
    int64_t since_ms;
    bool received; /* a console of this tier has confirmed that it shows the alarm */
} pw_escalation;

/* The first tier from `tier` on that can be reached. */
pw_tier pw_tier_reachable(pw_tier tier, pw_coverage coverage);

/* The tier that should have a sounding alarm now: the present one, or a later. */
pw_tier pw_escalation_due(const pw_escalation *escalation, pw_priority priority,
                          pw_coverage coverage, int64_t now_ms);

#endif
