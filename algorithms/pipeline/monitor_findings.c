#include "algorithms/pipeline/monitor_findings.h"

#include <string.h>

#include "algorithms/pipeline/headline.h"
#include "proto/frame.h"
#include "support/macros.h"

enum {
    /* As long as our own probe and leads may give nothing before they alarm. */
    POOR_SIGNAL_MS = 20000,
    /* After this our pulse rate no longer rests on beats from before the alarm. */
    PULSE_SETTLES_MS = 8000,
};

/* A pulse between these is neither of the extremes that a monitor alarms for. */
static const pw_limits ORDINARY_PULSE_PER_MIN = {50, 100};

/* What survives a monitor's filters, automatic gain and unequal delays. */
static const pw_metric ANALYSED[] = {
    PW_METRIC_HEART_RATE, PW_METRIC_PULSE_RATE, PW_METRIC_ART_SYS,
    PW_METRIC_ART_DIA,    PW_METRIC_ART_MEAN,   PW_METRIC_IMPEDANCE_RESP_RATE,
    PW_METRIC_ETCO2,      PW_METRIC_CVP,        PW_METRIC_CO2_RESP_RATE,
};

/* Readings */

/* A time of 0 means that nothing measures the metric. */
static int64_t time_before(const pw_findings *findings, int32_t age_ms)
{
    int64_t time_ms = (int64_t)(findings->sequence + 1) * PW_FRAME_MS - age_ms;
    return time_ms != 0 ? time_ms : -1;
}

static void keep_analysed(pw_findings *findings, const pw_monitor_report *report)
{
    pw_reading kept[PW_METRIC_COUNT] = {0};
    for (size_t i = 0; i < PW_COUNT_OF(ANALYSED); i++) {
        pw_reading reading = findings->readings[ANALYSED[i]];
        if (reading.shown || reading.reason != PW_REASON_NO_SENSOR) {
            reading.measured_ms = time_before(findings, report->wave_delay_ms);
            if (report->state == PW_MONITOR_SILENT) {
                pw_reading_withhold(&reading, PW_REASON_MONITOR_SILENT);
            }
            kept[ANALYSED[i]] = reading;
        }
    }
    memcpy(findings->readings, kept, sizeof kept);
}

static pw_reading reading_of(const pw_findings *findings, const pw_monitor_value *value)
{
    const pw_metric_info *info = &pw_metrics[value->metric];
    pw_reading reading =
        value->has_value ? pw_reading_shown(value->value) : pw_reading_withheld(value->reason);
    if (reading.shown && !pw_monitor_can_measure(value->metric, reading.value)) {
        pw_reading_withhold(&reading, PW_REASON_OUT_OF_RANGE);
    }
    reading.source = info->source == PW_SOURCE_ARM_CUFF ? info->source : PW_SOURCE_MONITOR;
    reading.measured_ms = time_before(findings, reading.shown ? value->age_ms : 0);
    return reading;
}

static void take_value(pw_findings *findings, const pw_monitor_value *value)
{
    pw_reading *reading = &findings->readings[value->metric];
    if (!value->has_value && value->reason == PW_REASON_NO_SENSOR) {
        *reading = reading->shown ? *reading : (pw_reading){0};
        return;
    }
    if (value->metric == PW_METRIC_HEART_RATE) {
        findings->readings[PW_METRIC_ANALYSED_HEART_RATE] = *reading;
    } else if (value->metric == PW_METRIC_PULSE_RATE) {
        findings->readings[PW_METRIC_ANALYSED_PULSE_RATE] = *reading;
    }
    *reading = reading_of(findings, value);
}

/* A headline that the monitor gives itself, such as a breathing rate of no stated method, stays. */
static void choose_headlines(pw_findings *findings)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        pw_metric headline = pw_metrics[metric].headline;
        if (pw_metrics[metric].has_headline && findings->readings[metric].measured_ms != 0 &&
            !findings->readings[headline].shown) {
            findings->readings[headline] = pw_headline_of(findings->readings, headline);
        }
    }
}

/* Conditions */

static bool is_withheld_for(const pw_reading *reading, pw_reason reason)
{
    return !reading->shown && reading->reason == reason;
}

/* Whether a sensor that is still on has long ceased to give the metric. */
static bool is_poor(const pw_monitor_report *report, pw_metric metric, pw_reason when_off)
{
    for (size_t i = 0; i < report->value_count; i++) {
        const pw_monitor_value *value = &report->values[i];
        if (value->has_metric && value->metric == metric) {
            return !value->has_value && value->age_ms >= POOR_SIGNAL_MS &&
                   value->reason != when_off && value->reason != PW_REASON_NO_SENSOR;
        }
    }
    return false;
}

static void judge_sensors(pw_findings *findings, const pw_monitor_report *report)
{
    bool probe_off = is_withheld_for(&findings->readings[PW_METRIC_SPO2], PW_REASON_PROBE_OFF);
    bool leads_off =
        is_withheld_for(&findings->readings[PW_METRIC_HEART_RATE], PW_REASON_LEADS_OFF);
    bool no_probe =
        probe_off || is_withheld_for(&findings->readings[PW_METRIC_SPO2], PW_REASON_NO_SENSOR);
    unsigned spoilt = (no_probe ? PW_ALARM_SENSOR_PROBE : 0) |
                      (leads_off ? PW_ALARM_SENSOR_ECG | PW_ALARM_SENSOR_CHEST : 0) |
                      (report->state == PW_MONITOR_SILENT ? PW_ALARM_SENSOR_ANY : 0);
    pw_truth *conditions = findings->conditions;
    bool apnoea_by_co2 = findings->readings[PW_METRIC_CO2_RESP_RATE].shown;
    for (pw_alarm_kind kind = 0; kind < PW_CONDITION_COUNT; kind++) {
        const pw_alarm_info *info = pw_alarm_describe(kind);
        if (info->technical) {
            conditions[kind] = PW_FALSE;
        } else if ((info->sensors & ~spoilt) == 0 && !(kind == PW_ALARM_APNOEA && apnoea_by_co2)) {
            conditions[kind] = PW_UNKNOWN;
        }
    }
    /* The monitor has the raw light, and we have only its drawing of it. */
    if (conditions[PW_ALARM_PULSE_LOST] == PW_TRUE &&
        findings->readings[PW_METRIC_PULSE_RATE].shown) {
        conditions[PW_ALARM_PULSE_LOST] = PW_FALSE;
    }
    if (report->state == PW_MONITOR_SILENT) {
        conditions[PW_ALARM_MONITOR_SILENT] = PW_TRUE;
        return;
    }
    bool known = report->state == PW_MONITOR_LIVE;
    conditions[PW_ALARM_MONITOR_SILENT] = pw_truth_if_known(false, report->was_heard);
    conditions[PW_ALARM_PROBE_OFF] = pw_truth_if_known(probe_off, known);
    conditions[PW_ALARM_LEADS_OFF] = pw_truth_if_known(leads_off, known);
    conditions[PW_ALARM_POOR_SIGNAL] =
        pw_truth_of(is_poor(report, PW_METRIC_SPO2, PW_REASON_PROBE_OFF));
    conditions[PW_ALARM_POOR_ECG] =
        pw_truth_of(is_poor(report, PW_METRIC_HEART_RATE, PW_REASON_LEADS_OFF));
}

/* Alarms */

static bool contradicts(float pulse_per_min, pw_alarm_kind kind)
{
    switch (kind) {
    case PW_ALARM_ASYSTOLE:
    case PW_ALARM_VENTRICULAR_FIBRILLATION:
        return true;
    case PW_ALARM_VENTRICULAR_TACHYCARDIA:
    case PW_ALARM_BRADYCARDIA:
    case PW_ALARM_TACHYCARDIA:
        return pulse_per_min >= ORDINARY_PULSE_PER_MIN.low &&
               pulse_per_min <= ORDINARY_PULSE_PER_MIN.high;
    default:
        return false;
    }
}

static void check_against_pulse(const pw_findings *findings, pw_monitor_report *report)
{
    const pw_reading *pulse = &findings->readings[PW_METRIC_PULSE_RATE];
    for (size_t i = 0; i < report->alarm_count; i++) {
        pw_monitor_alarm *alarm = &report->alarms[i];
        alarm->unconfirmed = alarm->has_kind && pulse->shown &&
                             alarm->age_ms - report->wave_delay_ms >= PULSE_SETTLES_MS &&
                             contradicts(pulse->value, alarm->kind) &&
                             findings->conditions[alarm->kind] != PW_TRUE;
    }
}

void pw_findings_join_monitor(pw_findings *findings, pw_monitor_report *report)
{
    keep_analysed(findings, report);
    check_against_pulse(findings, report);
    for (size_t i = 0; i < report->value_count; i++) {
        if (report->values[i].has_metric) {
            take_value(findings, &report->values[i]);
        }
    }
    if (report->value_count == 0 && report->state != PW_MONITOR_LIVE) {
        /* Until a monitor has said what it measures, it is taken to have a probe. */
        findings->readings[PW_METRIC_SPO2] = pw_reading_withheld(
            report->state == PW_MONITOR_SILENT ? PW_REASON_MONITOR_SILENT : PW_REASON_NO_DATA);
    }
    choose_headlines(findings);
    judge_sensors(findings, report);
    findings->sources = PW_SOURCE_BIT(PW_SOURCE_MONITOR);
    findings->pressure_estimated_from = NULL;
}
