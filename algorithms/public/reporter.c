#include "algorithms/public/reporter.h"

#include <math.h>

#include "algorithms/pipeline/playback.h"

static double seconds_of(int64_t time_ms)
{
    return (double)time_ms / 1000;
}

static pulseward_alarm describe_alarm(const pw_reporter *reporter, const pw_alarm *alarm)
{
    bool is_active = alarm->state == PW_ALARM_STATE_ACTIVE;
    int64_t active_ms = pw_alarm_runs_length_ms(reporter->alarms.runs[alarm->kind],
                                                alarm->run_count - (is_active ? 1 : 0));
    return (pulseward_alarm){
        .name = pw_alarm_describe(alarm->kind)->name,
        .priority = pw_priority_names[alarm->priority],
        .start_s = seconds_of(alarm->raised_ms),
        .end_s = is_active ? NAN : seconds_of(alarm->ended_ms),
        .active_s =
            seconds_of(active_ms + (is_active ? reporter->now_ms - alarm->run_started_ms : 0)),
        .runs = alarm->run_count,
    };
}

static void tell_if_changed(pw_reporter *reporter, pw_alarm_kind kind)
{
    const pw_alarm *alarm = &reporter->alarms.engine.alarms[kind];
    bool is_active = alarm->state == PW_ALARM_STATE_ACTIVE;
    bool was_active = reporter->told[kind].is_active;
    if (is_active == was_active &&
        (!is_active || alarm->priority == reporter->told[kind].priority)) {
        return;
    }
    reporter->active_count = reporter->active_count + is_active - was_active;
    reporter->told[kind].is_active = is_active;
    reporter->told[kind].priority = alarm->priority;
    if (reporter->listener.on_alarm != NULL) {
        pulseward_alarm described = describe_alarm(reporter, alarm);
        reporter->listener.on_alarm(reporter->listener.context, &described);
    }
}

static void tell_episode(void *context, const pw_alarm *alarm, const pw_alarm_run *runs)
{
    (void)runs;
    pw_reporter *reporter = context;
    tell_if_changed(reporter, alarm->kind); /* the finish ends a run and its episode together */
    if (reporter->listener.on_episode != NULL) {
        pulseward_alarm described = describe_alarm(reporter, alarm);
        reporter->listener.on_episode(reporter->listener.context, &described);
    }
}

static pulseward_reading describe_reading(pw_metric metric, pw_reading reading)
{
    return (pulseward_reading){
        .metric = pw_metrics[metric].name,
        .unit = pw_metrics[metric].unit,
        .value = reading.shown ? reading.value : NAN,
        .rounded = reading.shown ? pw_metric_round(metric, reading.value) : NAN,
        .reason = reading.shown ? NULL : pw_reasons[reading.reason].name,
    };
}

void pw_reporter_init(pw_reporter *reporter, const bool measures[PW_METRIC_COUNT],
                      pw_profile profile, const pulseward_listener *listener)
{
    reporter->listener = *listener;
    pw_unattended_init(&reporter->alarms, profile, tell_episode, reporter);
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        reporter->measures[metric] = measures[metric];
        if (pw_has_column(measures, metric)) {
            reporter->metrics[reporter->reading_count] = metric;
            reporter->readings[reporter->reading_count++] =
                describe_reading(metric, pw_reading_withheld(PW_REASON_NO_DATA));
        }
    }
}

static void tell_beats(const pw_reporter *reporter, const pw_findings *findings)
{
    for (size_t i = 0; reporter->listener.on_beat != NULL && i < findings->beat_count; i++) {
        const pw_beat *beat = &findings->beats[i];
        bool is_ecg = beat->source == PW_BEAT_ECG;
        pulseward_beat described = {beat->time_s, is_ecg ? "ecg" : "ppg",
                                    is_ecg ? pw_beat_kind_letter(beat->kind) : ""};
        reporter->listener.on_beat(reporter->listener.context, &described);
    }
}

static void tell_readings(pw_reporter *reporter, const pw_findings *findings)
{
    for (size_t i = 0; i < reporter->reading_count; i++) {
        pw_metric metric = reporter->metrics[i];
        pw_metric filling = pw_column_filling(reporter->measures, findings->readings, metric);
        reporter->readings[i] = describe_reading(metric, findings->readings[filling]);
    }
    if (reporter->listener.on_readings != NULL) {
        reporter->listener.on_readings(reporter->listener.context, seconds_of(reporter->now_ms),
                                       reporter->readings, reporter->reading_count);
    }
}

void pw_reporter_step(pw_reporter *reporter, const pw_findings *findings, int64_t now_ms)
{
    tell_beats(reporter, findings);
    if (now_ms == reporter->now_ms) {
        return;
    }
    reporter->now_ms = now_ms;
    if (now_ms % 1000 == 0) {
        tell_readings(reporter, findings);
    }
    pw_unattended_step(&reporter->alarms, now_ms, findings->readings, findings->conditions);
    if (reporter->active_count > 0 || !reporter->alarms.engine.is_idle) {
        for (pw_alarm_kind kind = 0; kind < PW_ALARM_KIND_COUNT; kind++) {
            tell_if_changed(reporter, kind);
        }
    }
}

void pw_reporter_finish(pw_reporter *reporter)
{
    pw_unattended_finish(&reporter->alarms, reporter->now_ms);
}
