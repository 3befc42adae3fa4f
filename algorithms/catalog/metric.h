/* What the monitor measures. The table is metrics.def. */
#ifndef PW_ALGORITHMS_CATALOG_METRIC_H
#define PW_ALGORITHMS_CATALOG_METRIC_H

#include <stdbool.h>
#include <stdint.h>

#include "algorithms/catalog/source.h"

typedef enum {
#define PW_METRIC(id, ...) PW_METRIC_##id,
#include "algorithms/catalog/metrics.def"
#undef PW_METRIC
    PW_METRIC_COUNT
} pw_metric;

/* The kind of patient, which chooses the default limits. */
typedef enum {
    PW_PROFILE_ADULT,
    PW_PROFILE_CHILD,
    PW_PROFILE_NEONATE,
    PW_PROFILE_COUNT
} pw_profile;

/* "adult", "child" and "neonate". */
extern const char *const pw_profile_names[PW_PROFILE_COUNT];

/* False if no profile has this name. */
bool pw_profile_find(const char *name, pw_profile *profile);

/* A value beyond a limit alarms; one on it does not. NAN switches that side off. */
typedef struct {
    float low;
    float high;
} pw_limits;

/* How hospital systems know a metric. Zero or NULL where a system has no code for it. */
typedef struct {
    uint32_t mdc;
    const char *mdc_name;
    const char *loinc;
    const char *ucum;
} pw_metric_codes;

typedef struct {
    const char *name;
    const char *label;
    const char *unit;
    int decimals;
    float min; /* a value outside min to max is withheld */
    float max;
    bool alarms; /* it has limits, and the alarms <name>_low and <name>_high */
    pw_limits limits[PW_PROFILE_COUNT];
    pw_metric_codes codes;
    bool investigational; /* shown apart with its uncertainty; never alarms */
    pw_source source;     /* NONE if it may come from one of several */
    bool has_headline;
    pw_metric headline; /* which repeats this metric while its source is the best */
    bool has_leader;
    pw_metric leader; /* with which it must come from one source, as systolic with the mean */
} pw_metric_info;

extern const pw_metric_info pw_metrics[PW_METRIC_COUNT];

/* False if no metric has this name. */
bool pw_metric_find(const char *name, pw_metric *metric);

/* Whether it merely repeats the best of several other metrics, as bp_sys does art_sys. */
bool pw_metric_is_headline(pw_metric metric);

/* The source's own metric behind a headline, or the headline itself if there is none. */
pw_metric pw_metric_from_source(pw_metric headline, pw_source source);

/* The metric whose source this one must share: the mean for any pressure, else itself. */
pw_metric pw_metric_leader(pw_metric metric);

/* The profile's default limits, with both sides off for a metric that has none. */
void pw_profile_limits(pw_profile profile, pw_limits limits[PW_METRIC_COUNT]);

/* The value as a screen shows it: to the metric's decimals, with halves away from zero. */
float pw_metric_round(pw_metric metric, float value);

#endif
