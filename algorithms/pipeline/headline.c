#include "algorithms/pipeline/headline.h"

pw_reading pw_headline_of(const pw_reading readings[PW_METRIC_COUNT], pw_metric headline)
{
    pw_reading best_leader = {0};
    pw_reading chosen = {0};
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const pw_metric_info *info = &pw_metrics[metric];
        if (!info->has_headline || info->headline != headline) {
            continue;
        }
        pw_reading leader = readings[pw_metric_leader(metric)];
        leader.source = info->source;
        if (pw_reading_is_better(&leader, &best_leader)) {
            best_leader = leader;
            chosen = readings[metric];
            chosen.source = info->source;
        }
    }
    return chosen;
}
