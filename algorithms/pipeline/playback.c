#include "algorithms/pipeline/playback.h"

#include <math.h>

static const float HIGHEST_PRESSURE_MMHG = 300;
static const float LOWEST_PRESSURE_MMHG = 10;

bool pw_arm_cuff_is_possible(const pw_arm_cuff_reading *reading)
{
    return isfinite(reading->time_s) && reading->time_s >= 0 &&
           reading->diastolic_mmhg >= LOWEST_PRESSURE_MMHG &&
           reading->diastolic_mmhg < reading->systolic_mmhg &&
           reading->systolic_mmhg <= HIGHEST_PRESSURE_MMHG;
}

void pw_arm_cuff_update(pw_arm_cuff_reading *latest, const pw_arm_cuff_reading *readings,
                        size_t count, int64_t now_ms)
{
    for (size_t i = 0; i < count; i++) {
        if (readings[i].time_s * 1000 <= (double)now_ms && readings[i].time_s >= latest->time_s) {
            *latest = readings[i];
        }
    }
}

pw_slice pw_gap_slice(const pw_layout *layout, uint64_t sequence,
                      float missing[PW_MAX_FRAME_SAMPLES])
{
    for (size_t i = 0; i < PW_MAX_FRAME_SAMPLES; i++) {
        missing[i] = NAN;
    }
    pw_slice slice = {.sequence = sequence};
    for (size_t c = 0; c < layout->count; c++) {
        slice.values[c] = missing;
        slice.counts[c] = pw_frame_sample_count(layout->channels[c].rate_hz, sequence);
    }
    return slice;
}

/* A table has no tile to keep an estimate out of, and readers expect it under these names too. */
static pw_metric estimate_of(pw_metric metric)
{
    switch (metric) {
    case PW_METRIC_BP_SYS:
        return PW_METRIC_ESTIMATED_BP_SYS;
    case PW_METRIC_BP_DIA:
        return PW_METRIC_ESTIMATED_BP_DIA;
    case PW_METRIC_BP_MEAN:
        return PW_METRIC_ESTIMATED_BP_MEAN;
    default:
        return metric;
    }
}

bool pw_has_column(const bool measures[PW_METRIC_COUNT], pw_metric metric)
{
    return measures[metric] || measures[estimate_of(metric)];
}

pw_metric pw_column_filling(const bool measures[PW_METRIC_COUNT],
                            const pw_reading readings[PW_METRIC_COUNT], pw_metric column)
{
    pw_metric estimate = estimate_of(column);
    return !measures[column] || readings[estimate].shown ? estimate : column;
}
