#include "algorithms/alarms/causes.h"

#include <math.h>

void pw_alarm_causes_set(pw_alarm_causes *causes, pw_alarm_kind kind, pw_truth truth)
{
    pw_alarm_cause *cause = &causes->of[kind];
    cause->truth = truth;
    cause->is_due = truth == PW_TRUE;
    cause->is_relayed = false;
    if (cause->is_due) {
        cause->severity =
            (pw_alarm_severity){pw_alarm_describe(kind)->priority, NAN, NAN, PW_SOURCE_NONE};
    }
}

static float side_of(pw_limits limits, pw_side side)
{
    return side == PW_SIDE_LOW ? limits.low : limits.high;
}

static bool step_extreme_rate(pw_alarm_causes *causes, pw_side side, const pw_alarm_inputs *inputs)
{
    pw_alarm_kind kind = side == PW_SIDE_LOW ? PW_ALARM_BRADYCARDIA : PW_ALARM_TACHYCARDIA;
    pw_truth truth = pw_extreme_rate_watch_step(
        &causes->extreme_rates[side], side, side_of(inputs->extreme_rates, side),
        inputs->conditions[kind], inputs->readings, inputs->elapsed_ms);
    pw_alarm_causes_set(causes, kind, truth);
    return truth == PW_TRUE;
}

static bool step_limit(pw_alarm_causes *causes, pw_metric metric, pw_side side,
                       const pw_alarm_inputs *inputs)
{
    pw_alarm_kind kind = PW_ALARM_FOR_LIMIT(metric, side);
    pw_alarm_cause *cause = &causes->of[kind];
    pw_limit_watch *watch = &causes->limits[metric][side];
    float limit = side_of(inputs->limits[metric], side);
    pw_reading reading = inputs->readings[metric];
    pw_limit_verdict verdict =
        pw_limit_watch_step(watch, metric, side, limit, reading, inputs->elapsed_ms);
    cause->truth =
        verdict == PW_LIMIT_UNKNOWN ? PW_UNKNOWN : pw_truth_of(verdict != PW_LIMIT_CLEAR);
    cause->is_due = verdict == PW_LIMIT_BREACHED || verdict == PW_LIMIT_CRITICAL;
    cause->is_relayed = false;
    if (cause->is_due) {
        cause->severity = (pw_alarm_severity){
            .priority =
                verdict == PW_LIMIT_CRITICAL ? PW_PRIORITY_HIGH : pw_alarm_describe(kind)->priority,
            .value = pw_metric_round(metric, reading.value),
            .limit = limit,
            .source = reading.source,
        };
    }
    return cause->is_due;
}

bool pw_alarm_causes_step(pw_alarm_causes *causes, const pw_alarm_inputs *inputs)
{
    bool any_due = false;
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        if (inputs->conditions[kind] != causes->of[kind].truth || causes->of[kind].is_relayed) {
            pw_alarm_causes_set(causes, kind, inputs->conditions[kind]);
        }
        any_due |= causes->of[kind].is_due;
    }
    any_due |= step_extreme_rate(causes, PW_SIDE_LOW, inputs);
    any_due |= step_extreme_rate(causes, PW_SIDE_HIGH, inputs);
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (pw_metrics[metric].alarms) {
            any_due |= step_limit(causes, metric, PW_SIDE_LOW, inputs);
            any_due |= step_limit(causes, metric, PW_SIDE_HIGH, inputs);
        }
    }
    return any_due;
}

void pw_alarm_causes_resume(pw_alarm_causes *causes, pw_alarm_kind kind, pw_alarm_severity severity)
{
    const pw_alarm_info *info = pw_alarm_describe(kind);
    pw_alarm_cause *cause = &causes->of[kind];
    if (cause->is_due) {
        return;
    }
    *cause = (pw_alarm_cause){.truth = PW_UNKNOWN, .severity = severity};
    if (info->is_limit) {
        causes->limits[info->metric][info->side] = (pw_limit_watch){.burden = 1, .breached = true};
    }
}
