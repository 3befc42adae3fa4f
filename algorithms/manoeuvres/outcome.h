/* What comes of a manoeuvre: its values and a chart, or the reason why there are none. */
#ifndef PW_ALGORITHMS_MANOEUVRES_OUTCOME_H
#define PW_ALGORITHMS_MANOEUVRES_OUTCOME_H

#include <stdbool.h>
#include <stddef.h>

#include "support/error.h"

enum {
    PW_MAX_MEASUREMENTS = 16,
    PW_MAX_CHART_POINTS = 400,
};

/* A 95 % interval reaches this many standard deviations to each side. */
#define PW_MARGIN_SDS 1.96f

/* Something measured once, not trended. Static, and declared by the manoeuvre that gives it. */
typedef struct {
    const char *name;
    const char *label;
    const char *unit;
    int decimals;
    bool investigational;
} pw_quantity;

typedef struct {
    const pw_quantity *quantity;
    const char *withheld; /* static: why there is no value; NULL if there is one */
    float value;
    float margin; /* half the width of the 95 % interval */
} pw_measurement;

typedef struct {
    size_t count;
    float x[PW_MAX_CHART_POINTS];
    float y[PW_MAX_CHART_POINTS];
} pw_series;

/* Plain data. All zeros is an outcome with nothing in it yet. */
typedef struct {
    bool failed;
    pw_error failure; /* for the nurse: what went wrong, and what to do otherwise */
    size_t measurement_count;
    pw_measurement measurements[PW_MAX_MEASUREMENTS];
    const char *x_label; /* static, with the unit; NULL if there is no chart */
    const char *y_label;
    pw_series data; /* drawn as dots */
    pw_series fit;  /* drawn as a line, in the order given */
} pw_outcome;

/* A value or a margin that is not finite withholds the quantity. */
void pw_outcome_add(pw_outcome *outcome, const pw_quantity *quantity, float value, float margin);

void pw_outcome_withhold(pw_outcome *outcome, const pw_quantity *quantity, const char *why);

/* Leaves out a point that is not finite or does not fit. */
void pw_series_add(pw_series *series, float x, float y);

#endif
