/* Figures for a whole recording, from the very values, beats and alarms of the other tables. */
#include "server/analyze/summary.h"

#include <math.h>

#include "algorithms/alarms/unattended.h"
#include "server/analyze/beat_gaps.h"
#include "server/analyze/cells.h"
#include "server/analyze/desaturations.h"
#include "server/analyze/intervals.h"

/* NAN is an empty cell. */
typedef struct {
#define PW_FIGURE(name, decimals) double name;
#include "server/analyze/summary.def"
#undef PW_FIGURE
} figures;

/* A pulse has no shape to judge it by. One this much off the last interval is not normal. */
static const double MOST_PULSE_INTERVAL_CHANGE = 0.2;

typedef struct {
    size_t seconds;
    double sum;
    double least;
    double most;
} trend;

typedef struct {
    size_t seconds;
    size_t covered_s;
    trend trends[PW_METRIC_COUNT];
    size_t below_90_s;
    size_t below_88_s;
    pw_desaturations desaturations;
    pw_normal_intervals intervals[PW_BEAT_SOURCE_COUNT];
    double last_pulse_interval_s;
    size_t supraventricular_beats;
    size_t ventricular_beats;
    size_t alarms[PW_PRIORITY_COUNT];
    size_t technical_alarms;
    int64_t stepped_ms;
    pw_unattended monitor;
} summary;

static void count_alarm(void *context, const pw_alarm *alarm, const pw_alarm_run *runs)
{
    (void)runs;
    summary *self = context;
    self->alarms[alarm->priority]++;
    self->technical_alarms += pw_alarm_describe(alarm->kind)->technical;
}

static void begin(void *state, const pw_analysis *analysis)
{
    summary *self = state;
    pw_unattended_init(&self->monitor, analysis->profile, count_alarm, self);
}

static bool is_normal_pulse(summary *self, double time_s, bool follows_gap)
{
    double interval_s = follows_gap ? NAN : time_s - self->intervals[PW_BEAT_PPG].last_beat_s;
    double change = fabs(interval_s / self->last_pulse_interval_s - 1);
    self->last_pulse_interval_s = interval_s;
    return change <= MOST_PULSE_INTERVAL_CHANGE;
}

static void take_beat(summary *self, const pw_beat *beat, bool follows_gap)
{
    bool is_normal = beat->source == PW_BEAT_ECG ? beat->kind == PW_BEAT_NORMAL
                                                 : is_normal_pulse(self, beat->time_s, follows_gap);
    self->supraventricular_beats += beat->kind == PW_BEAT_SUPRAVENTRICULAR;
    self->ventricular_beats += beat->kind == PW_BEAT_VENTRICULAR;
    pw_normal_intervals_push(&self->intervals[beat->source], beat->time_s, is_normal, follows_gap);
}

static void take_second(summary *self, const pw_analysis *analysis)
{
    bool is_covered = false;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (analysis->findings.readings[metric].shown) {
            trend *each = &self->trends[metric];
            double value = pw_shown_value(analysis, metric);
            each->least = each->seconds > 0 ? fmin(each->least, value) : value;
            each->most = each->seconds > 0 ? fmax(each->most, value) : value;
            each->sum += value;
            each->seconds++;
            is_covered = true;
        }
    }
    self->seconds++;
    self->covered_s += is_covered;
    double spo2 = analysis->findings.readings[PW_METRIC_SPO2].shown
                      ? pw_shown_value(analysis, PW_METRIC_SPO2)
                      : NAN;
    self->below_90_s += spo2 < 90;
    self->below_88_s += spo2 < 88;
    pw_desaturations_push(&self->desaturations, (float)spo2);
}

static void step(void *state, const pw_analysis *analysis)
{
    summary *self = state;
    const pw_findings *findings = &analysis->findings;
    for (size_t i = 0; i < findings->beat_count; i++) {
        take_beat(self, &findings->beats[i], analysis->follows_gap[i]);
    }
    if (analysis->now_ms == self->stepped_ms) {
        return; /* the filling after the last sample, which only brings out beats */
    }
    self->stepped_ms = analysis->now_ms;
    pw_unattended_step(&self->monitor, analysis->now_ms, findings->readings, findings->conditions);
    if (pw_ends_second(analysis)) {
        take_second(self, analysis);
    }
}

static void set_trend(const trend *each, double *mean, double *least, double *most)
{
    if (each->seconds > 0) {
        *mean = each->sum / (double)each->seconds;
        *least = each->least;
        *most = each->most;
    }
}

static void set_oximetry(const summary *self, figures *row)
{
    double measured_s = (double)self->trends[PW_METRIC_SPO2].seconds;
    row->spo2_coverage_percent = 100 * measured_s / (double)self->seconds;
    if (measured_s == 0) {
        return;
    }
    row->spo2_mean = self->trends[PW_METRIC_SPO2].sum / measured_s;
    row->spo2_min = self->trends[PW_METRIC_SPO2].least;
    row->spo2_below_90_s = (double)self->below_90_s;
    row->spo2_below_88_s = (double)self->below_88_s;
    row->desaturations_3 = self->desaturations.counts[0];
    row->desaturations_4 = self->desaturations.counts[1];
    row->odi_3_per_h = row->desaturations_3 * 3600 / measured_s;
    row->odi_4_per_h = row->desaturations_4 * 3600 / measured_s;
}

static void set_beats(const summary *self, pw_beat_source source, figures *row)
{
    const pw_normal_intervals *intervals = &self->intervals[source];
    row->beats = (double)intervals->beat_count;
    row->nn_intervals = (double)intervals->count;
    row->sdnn_ms = pw_sdnn_ms(intervals);
    row->rmssd_ms = pw_rmssd_ms(intervals);
    row->pnn50_percent = pw_pnn50_percent(intervals);
    if (source == PW_BEAT_ECG) {
        row->supraventricular_beats = (double)self->supraventricular_beats;
        row->ventricular_beats = (double)self->ventricular_beats;
    }
}

static void set_alarms(const summary *self, figures *row)
{
    row->high_alarms = (double)self->alarms[PW_PRIORITY_HIGH];
    row->medium_alarms = (double)self->alarms[PW_PRIORITY_MEDIUM];
    row->low_alarms = (double)self->alarms[PW_PRIORITY_LOW];
    row->alarms = row->high_alarms + row->medium_alarms + row->low_alarms;
    row->technical_alarms = (double)self->technical_alarms;
}

static figures no_figures(void)
{
    return (figures){
#define PW_FIGURE(name, decimals) NAN,
#include "server/analyze/summary.def"
#undef PW_FIGURE
    };
}

static void write_figure(FILE *out, double value, int decimals)
{
    fputc(',', out);
    if (!isnan(value)) {
        double power = pow(10, decimals);
        fprintf(out, "%.12g", round(value * power) / power);
    }
}

static void write_row(FILE *out, const char *path, const char *reason, double start_s,
                      const char *beat_source, const figures *row)
{
    pw_write_text_cell(out, path);
    fputc(',', out);
    pw_write_text_cell(out, reason);
    fputc(',', out);
    pw_write_clock(out, start_s, 0);
    fprintf(out, ",%s", beat_source);
#define PW_FIGURE(name, decimals) write_figure(out, row->name, decimals);
#include "server/analyze/summary.def"
#undef PW_FIGURE
    fputc('\n', out);
}

void pw_summary_write_names(FILE *out)
{
    fputs("file,error,start,beat_source", out);
#define PW_FIGURE(name, decimals) fputs("," #name, out);
#include "server/analyze/summary.def"
#undef PW_FIGURE
    fputc('\n', out);
}

void pw_summary_write_failure(FILE *out, const char *path, const char *reason)
{
    figures row = no_figures();
    write_row(out, path, reason, NAN, "", &row);
}

static void end(void *state, const pw_analysis *analysis)
{
    summary *self = state;
    pw_unattended_finish(&self->monitor, analysis->now_ms);
    figures row = no_figures();
    row.duration_s = (double)analysis->now_ms / 1000;
    row.coverage_percent = 100.0 * (double)self->covered_s / (double)self->seconds;
    if (analysis->measures[PW_METRIC_SPO2]) {
        set_oximetry(self, &row);
    }
    set_trend(&self->trends[PW_METRIC_PULSE_RATE], &row.pulse_rate_mean, &row.pulse_rate_min,
              &row.pulse_rate_max);
    set_trend(&self->trends[PW_METRIC_HEART_RATE], &row.heart_rate_mean, &row.heart_rate_min,
              &row.heart_rate_max);
    set_trend(&self->trends[PW_METRIC_RESP_RATE], &row.resp_rate_mean, &row.resp_rate_min,
              &row.resp_rate_max);
    set_alarms(self, &row);

    pw_beat_source source = self->intervals[PW_BEAT_ECG].beat_count > 0 ? PW_BEAT_ECG : PW_BEAT_PPG;
    const char *source_name = "";
    if (self->intervals[source].beat_count > 0) {
        set_beats(self, source, &row);
        source_name = source == PW_BEAT_ECG ? "ecg" : "ppg";
    }
    write_row(analysis->out, analysis->path, "", pw_recording_start_s(analysis->recording),
              source_name, &row);
}

const pw_output pw_summary_output = {
    .name = "summary",
    .ends_with_gap = true,
    .state_size = sizeof(summary),
    .begin = begin,
    .step = step,
    .end = end,
};
