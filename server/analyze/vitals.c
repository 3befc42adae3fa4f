/* A row for each whole second: what a screen would show at that moment. */
#include <inttypes.h>

#include "server/analyze/cells.h"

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

static bool has_column(const pw_analysis *analysis, pw_metric metric)
{
    return analysis->measures[metric] || analysis->measures[estimate_of(metric)];
}

/* The metric that fills this column now. */
static pw_metric filling(const pw_analysis *analysis, pw_metric column)
{
    pw_metric estimate = estimate_of(column);
    bool stands_in = !analysis->measures[column] || analysis->findings.readings[estimate].shown;
    return stands_in ? estimate : column;
}

static void write_names(const pw_analysis *analysis, const char *suffix)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (has_column(analysis, metric)) {
            fprintf(analysis->out, ",%s%s", pw_metrics[metric].name, suffix);
        }
    }
}

static void begin(void *state, const pw_analysis *analysis)
{
    (void)state;
    fputs("time_s", analysis->out);
    write_names(analysis, "");
    if (analysis->style.with_reasons) {
        write_names(analysis, "_reason");
    }
    pw_write_clock_name(analysis, "clock");
    fputc('\n', analysis->out);
}

static void write_value(const pw_analysis *analysis, pw_metric metric)
{
    fputc(',', analysis->out);
    if (!analysis->findings.readings[metric].shown) {
        return;
    }
    if (analysis->style.unrounded) {
        fprintf(analysis->out, "%.7g", pw_shown_value(analysis, metric));
    } else {
        fprintf(analysis->out, "%.*f", pw_metrics[metric].decimals,
                pw_shown_value(analysis, metric));
    }
}

static void step(void *state, const pw_analysis *analysis)
{
    (void)state;
    if (!pw_ends_second(analysis)) {
        return;
    }
    fprintf(analysis->out, "%" PRId64, analysis->now_ms / 1000);
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (has_column(analysis, metric)) {
            write_value(analysis, filling(analysis, metric));
        }
    }
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT && analysis->style.with_reasons; metric++) {
        const pw_reading *reading = &analysis->findings.readings[filling(analysis, metric)];
        if (has_column(analysis, metric)) {
            fprintf(analysis->out, ",%s", reading->shown ? "" : pw_reasons[reading->reason].name);
        }
    }
    pw_write_clock_cell(analysis, (double)analysis->now_ms / 1000);
    fputc('\n', analysis->out);
}

const pw_output pw_vitals_output = {.name = "vitals", .begin = begin, .step = step};
