/* An inverted pulse is timed by its fall, so the arrival time waits until it looks upright. */
#include "algorithms/pipeline/stage.h"

static bool applies(const pw_layout *layout, bool measures[PW_METRIC_COUNT])
{
    (void)layout;
    return measures[PW_METRIC_ARRIVAL_TIME];
}

static void init(void *memory, const pw_layout *layout)
{
    (void)memory;
    (void)layout;
}

static void step(void *memory, const pw_slice *slice, const pw_pipeline_settings *settings,
                 pw_findings *findings)
{
    (void)memory;
    (void)slice;
    (void)settings;
    pw_reading *arrival = &findings->readings[PW_METRIC_ARRIVAL_TIME];
    if (findings->conditions[PW_ALARM_PLETH_INVERTED] != PW_FALSE && arrival->shown) {
        pw_reading_withhold(arrival, PW_REASON_POOR_SIGNAL);
    }
}

const pw_stage pw_polarity_stage = {
    .state_size = 1, /* it has none, but an allocation of 0 may fail */
    .applies = applies,
    .init = init,
    .step = step,
};
