#include "algorithms/pipeline/assessment.h"

#include <string.h>

pw_truth pw_truth_without_sensor(pw_alarm_kind kind)
{
    return pw_alarm_describe(kind)->technical ? PW_FALSE : PW_UNKNOWN;
}

void pw_assessment_clear(pw_assessment *assessment)
{
    memset(assessment->readings, 0, sizeof assessment->readings);
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        assessment->conditions[kind] = pw_truth_without_sensor(kind);
    }
}

void pw_assessment_add(pw_assessment *assessment, const pw_reading readings[PW_METRIC_COUNT],
                       const pw_truth conditions[PW_CONDITION_COUNT], bool taken[PW_METRIC_COUNT])
{
    bool better[PW_METRIC_COUNT];
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        better[metric] = pw_reading_is_better(&readings[metric], &assessment->readings[metric]);
    }
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        bool take = better[pw_metric_leader(metric)];
        if (take) {
            assessment->readings[metric] = readings[metric];
        }
        if (taken != NULL) {
            taken[metric] = take;
        }
    }
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        pw_truth *truth = &assessment->conditions[kind];
        if (conditions[kind] != *truth &&
            (conditions[kind] == PW_TRUE || *truth == pw_truth_without_sensor(kind))) {
            *truth = conditions[kind];
        }
    }
}
