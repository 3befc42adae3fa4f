/* A row for each whole second: what a screen would show at that moment. */
#include <inttypes.h>

#include "algorithms/pipeline/playback.h"
#include "server/analyze/cells.h"

static void write_names(const pw_analysis *analysis, const char *suffix)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (pw_has_column(analysis->measures, metric)) {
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
        if (pw_has_column(analysis->measures, metric)) {
            write_value(analysis,
                        pw_column_filling(analysis->measures, analysis->findings.readings, metric));
        }
    }
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT && analysis->style.with_reasons; metric++) {
        const pw_reading *reading = &analysis->findings.readings[pw_column_filling(
            analysis->measures, analysis->findings.readings, metric)];
        if (pw_has_column(analysis->measures, metric)) {
            fprintf(analysis->out, ",%s", reading->shown ? "" : pw_reasons[reading->reason].name);
        }
    }
    pw_write_clock_cell(analysis, (double)analysis->now_ms / 1000);
    fputc('\n', analysis->out);
}

const pw_output pw_vitals_output = {.name = "vitals", .begin = begin, .step = step};
