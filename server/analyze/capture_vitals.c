#include "server/analyze/capture_vitals.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/analyze/cells.h"
#include "support/memory.h"

enum {
    COLUMN_COUNT = PW_METRIC_COUNT + PW_CAPTURE_MAX_PARAMETERS
};

typedef enum {
    COLUMN_UNUSED,
    COLUMN_OF_DEVICE,
    COLUMN_OF_PIPELINE,
} column_origin;

typedef struct {
    const pw_capture *capture;
    const pw_analyze_options *options;
    pw_recording *recording; /* NULL if no wave can be analysed */
    pw_pipeline *pipeline;
    pw_analysis analysis;
    column_origin origins[COLUMN_COUNT];
    pw_capture_value latest[COLUMN_COUNT];
    size_t taken; /* of the capture's values */
} capture_table;

/* The device's rates have the usual names, so ours go under others. */
static pw_metric pipeline_metric(size_t column)
{
    if (column == PW_METRIC_ANALYSED_HEART_RATE) {
        return PW_METRIC_HEART_RATE;
    }
    return column == PW_METRIC_ANALYSED_PULSE_RATE ? PW_METRIC_PULSE_RATE : (pw_metric)column;
}

static bool open_waves(capture_table *table, pw_error *error)
{
    bool has_role = table->options->reading.channel_count > 0;
    for (size_t i = 0; i < table->capture->wave_count; i++) {
        has_role |= table->capture->waves[i].latest.has_role;
    }
    if (!has_role) {
        return true;
    }
    table->recording = pw_recording_open(table->options->path, &table->options->reading, error);
    if (table->recording != NULL) {
        table->pipeline =
            pw_require_memory(pw_pipeline_create(pw_recording_layout(table->recording)));
    }
    return table->recording != NULL;
}

static void choose_columns(capture_table *table)
{
    const pw_capture *capture = table->capture;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (capture->reports[metric]) {
            table->origins[metric] = COLUMN_OF_DEVICE;
            table->origins[pw_metrics[metric].has_headline ? pw_metrics[metric].headline : metric] =
                COLUMN_OF_DEVICE;
        }
    }
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT && table->pipeline != NULL; metric++) {
        pw_metric ours = pipeline_metric(metric);
        if (table->origins[metric] == COLUMN_UNUSED &&
            pw_pipeline_measures(table->pipeline, ours) &&
            (ours == metric || capture->reports[ours])) {
            table->origins[metric] = COLUMN_OF_PIPELINE;
        }
    }
    for (size_t i = 0; i < capture->parameter_count; i++) {
        table->origins[PW_METRIC_COUNT + i] =
            capture->parameters[i].had_value ? COLUMN_OF_DEVICE : COLUMN_UNUSED;
    }
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
        table->latest[column] =
            (pw_capture_value){.value = NAN, .reason = PW_REASON_NO_DATA, .stale_ms = INT64_MAX};
    }
}

static void write_column_name(const capture_table *table, size_t column, const char *ending)
{
    pw_buffer name = {0};
    if (column < PW_METRIC_COUNT) {
        pw_buffer_append_text(&name, pw_metrics[column].name);
    } else {
        const pw_capture_parameter *all = table->capture->parameters;
        const pw_capture_parameter *parameter = &all[column - PW_METRIC_COUNT];
        bool is_shared = false;
        for (const pw_capture_parameter *other = all; other < parameter; other++) {
            is_shared |= other->had_value && strcmp(other->label, parameter->label) == 0 &&
                         strcmp(other->unit, parameter->unit) == 0;
        }
        pw_buffer_printf(&name, "%s%s%s", parameter->label, is_shared ? " " : "",
                         is_shared ? parameter->code : "");
        if (*parameter->unit != '\0') {
            pw_buffer_printf(&name, " (%s)", parameter->unit);
        }
    }
    pw_buffer_append_text(&name, ending);
    fputc(',', table->analysis.out);
    pw_write_text_cell(table->analysis.out, name.data);
    pw_buffer_free(&name);
}

static void write_column_names(const capture_table *table, const char *ending)
{
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
        if (table->origins[column] != COLUMN_UNUSED) {
            write_column_name(table, column, ending);
        }
    }
}

/* Once the waves have ended, our analysis has nothing to show. */
static void analyse_second(capture_table *table)
{
    pw_pipeline_settings settings = {.profile = table->options->profile,
                                     .high_sensitivity = table->options->high_sensitivity};
    for (int i = 0; i < PW_FRAMES_PER_S && table->recording != NULL; i++) {
        pw_slice slice;
        pw_error unused; /* a capture is in memory, so reading it cannot fail */
        if (pw_recording_next(table->recording, &slice, &unused) == PW_READ_OK) {
            pw_pipeline_step(table->pipeline, &slice, &settings, &table->analysis.findings);
        } else {
            for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
                pw_reading_withhold(&table->analysis.findings.readings[metric], PW_REASON_NO_DATA);
            }
        }
    }
}

static void take_values(capture_table *table, int64_t now_ms)
{
    const pw_buffer *values = &table->capture->values;
    const pw_capture_value *all = (const pw_capture_value *)(const void *)values->data;
    for (; table->taken < values->size / sizeof *all && all[table->taken].time_ms <= now_ms;
         table->taken++) {
        table->latest[all[table->taken].column] = all[table->taken];
    }
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
        if (table->latest[column].stale_ms < now_ms) {
            table->latest[column].value = NAN;
            table->latest[column].reason = PW_REASON_TOO_OLD;
        }
    }
}

static pw_capture_value cell_of(const capture_table *table, size_t column)
{
    if (table->origins[column] == COLUMN_OF_PIPELINE) {
        pw_metric metric = pipeline_metric(column);
        const pw_reading *reading = &table->analysis.findings.readings[metric];
        return (pw_capture_value){.value = reading->shown ? pw_shown_value(&table->analysis, metric)
                                                          : NAN,
                                  .reason = reading->reason};
    }
    /* A headline that the device does not give itself repeats its best source. */
    pw_capture_value best = table->latest[column];
    int best_rank = isnan(best.value) ? -1 : INT32_MAX;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const pw_metric_info *info = &pw_metrics[metric];
        if (info->has_headline && info->headline == column && !isnan(table->latest[metric].value) &&
            pw_source_table[info->source].rank > best_rank) {
            best = table->latest[metric];
            best_rank = pw_source_table[info->source].rank;
        }
    }
    return best;
}

/* The device's numbers are as it sent them, and only a converted one has more digits than this. */
static void write_row(const capture_table *table, int64_t time_s)
{
    FILE *out = table->analysis.out;
    fprintf(out, "%" PRId64, time_s);
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
        if (table->origins[column] != COLUMN_UNUSED) {
            double value = cell_of(table, column).value;
            fputc(',', out);
            if (!isnan(value)) {
                fprintf(out, "%.6g", value);
            }
        }
    }
    for (size_t column = 0; column < COLUMN_COUNT && table->options->style.with_reasons; column++) {
        if (table->origins[column] != COLUMN_UNUSED) {
            pw_capture_value cell = cell_of(table, column);
            fprintf(out, ",%s", isnan(cell.value) ? pw_reasons[cell.reason].name : "");
        }
    }
    if (table->options->style.with_clock) {
        fputc(',', out);
        pw_write_clock(out, table->capture->start_s, (double)time_s);
    }
    fputc('\n', out);
}

static void write_rows(capture_table *table)
{
    const pw_capture *capture = table->capture;
    FILE *out = table->analysis.out;
    fputs("time_s", out);
    write_column_names(table, "");
    if (table->options->style.with_reasons) {
        write_column_names(table, "_reason");
    }
    pw_write_clock_name(&table->analysis, "clock");
    fputc('\n', out);

    size_t value_count = capture->values.size / sizeof(pw_capture_value);
    for (int64_t time_s = 0; !ferror(out); time_s++) {
        int64_t now_ms = capture->start_ms + 1000 * time_s;
        if (now_ms > capture->end_ms && table->taken == value_count) {
            break;
        }
        take_values(table, now_ms);
        if (time_s > 0 || table->taken > 0) {
            write_row(table, time_s);
        }
        analyse_second(table);
    }
}

bool pw_capture_write_vitals(const pw_capture *capture, const pw_analyze_options *options,
                             FILE *out, pw_error *error)
{
    capture_table *table = pw_allocate(sizeof *table);
    table->capture = capture;
    table->options = options;
    table->analysis.out = out;
    table->analysis.style = options->style;
    bool ok = open_waves(table, error);
    if (ok) {
        choose_columns(table);
        write_rows(table);
    }
    if (table->pipeline != NULL) {
        pw_pipeline_destroy(table->pipeline);
    }
    pw_recording_close(table->recording);
    free(table);
    return ok;
}
