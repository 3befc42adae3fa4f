#include "algorithms/manoeuvres/outcome.h"

#include <assert.h>
#include <math.h>

static void append(pw_outcome *outcome, pw_measurement measurement)
{
    assert(outcome->measurement_count < PW_MAX_MEASUREMENTS);
    outcome->measurements[outcome->measurement_count++] = measurement;
}

void pw_outcome_add(pw_outcome *outcome, const pw_quantity *quantity, float value, float margin)
{
    if (isfinite(value) && isfinite(margin)) {
        append(outcome, (pw_measurement){.quantity = quantity, .value = value, .margin = margin});
    } else {
        pw_outcome_withhold(outcome, quantity, "The data do not determine it.");
    }
}

void pw_outcome_withhold(pw_outcome *outcome, const pw_quantity *quantity, const char *why)
{
    append(outcome, (pw_measurement){.quantity = quantity, .withheld = why});
}

void pw_series_add(pw_series *series, float x, float y)
{
    if (series->count < PW_MAX_CHART_POINTS && isfinite(x) && isfinite(y)) {
        series->x[series->count] = x;
        series->y[series->count++] = y;
    }
}
