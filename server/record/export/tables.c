/* Vitals and alarms as CSV, safe to open in a spreadsheet. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "algorithms/catalog/metric.h"
#include "server/record/export/state.h"
#include "support/buffer.h"

typedef struct {
    pw_export *export;
    FILE *out;
    void (*write_row)(const pw_export *export, const pw_result *rows, size_t row, FILE *out);
} table;

/* A spreadsheet runs a cell that starts like a formula, quoted or not, unless a ' comes first. */
static void write_text_cell(FILE *out, const char *text)
{
    fputc(',', out);
    if (text == NULL || text[0] == '\0') {
        return;
    }
    char first = text[strspn(text, " \t\r\n")];
    bool formula = first != '\0' && strchr("=+-@", first) != NULL;
    fputs(formula ? "\"'" : "\"", out);
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '"') {
            fputc('"', out);
        }
        fputc(*at, out);
    }
    fputc('"', out);
}

static bool is_ascii(const char *text)
{
    while (*text != '\0' && (unsigned char)*text < 0x80) {
        text++;
    }
    return *text == '\0';
}

static void begin_header(const pw_export *export, FILE *out)
{
    /* Without this mark a spreadsheet takes UTF-8 for its own code page. */
    if (!is_ascii(export->patient_name)) {
        fputs("\xef\xbb\xbf", out);
    }
    fputs(export->options.anonymous ? "time_s" : "time_s,time_utc,patient,record_number", out);
}

/* The first column of each query is the row's time. */
static bool take_page(void *context, const pw_result *rows, pw_error *error)
{
    const table *self = context;
    const pw_export *export = self->export;
    for (size_t row = 0; row < rows->row_count; row++) {
        int64_t wall_ms = pw_result_integer(rows, row, 0);
        fprintf(self->out, "%.13g", (double)(wall_ms - export->start_ms) / 1000);
        if (!export->options.anonymous) {
            struct tm utc = pw_export_utc(wall_ms);
            char cell[sizeof ",2024-01-31 22:00:00"];
            fwrite(cell, 1, strftime(cell, sizeof cell, ",%F %T", &utc), self->out);
            write_text_cell(self->out, export->patient_name);
            write_text_cell(self->out, export->record_number);
        }
        self->write_row(export, rows, row, self->out);
        fputc('\n', self->out);
    }
    return pw_export_may_go_on(export, self->out, error);
}

/* Both tables count time from the same moment, so that they can be laid side by side. */
static bool find_start(pw_export *export, pw_error *error)
{
    pw_query query = pw_export_query(export, "sql/tables_start.sql");
    pw_result result;
    if (!pw_database_run(export->database, &query, &result, error)) {
        return false;
    }
    export->start_ms = pw_result_integer(&result, 0, 0);
    pw_result_free(&result);
    return true;
}

/* The columns that are no metrics follow this one, so that a new metric moves no column. */
static const pw_metric LAST_BEFORE_NOTES = PW_METRIC_SITE_SPO2_DIFFERENCE;

/* The best source whose own value a headline pressure repeats. Older rows hold no source's own. */
static const char *pressure_source(const float values[PW_METRIC_COUNT])
{
    pw_metric headline = isnan(values[PW_METRIC_BP_MEAN]) ? PW_METRIC_BP_SYS : PW_METRIC_BP_MEAN;
    pw_source best = PW_SOURCE_NONE;
    for (pw_source source = 0; source < PW_SOURCE_COUNT; source++) {
        pw_metric own = pw_metric_from_source(headline, source);
        if (own != headline && values[own] == values[headline] &&
            pw_source_table[source].rank > pw_source_table[best].rank) {
            best = source;
        }
    }
    if (best == PW_SOURCE_NONE) {
        return isnan(values[headline]) ? "" : "unknown";
    }
    return pw_source_table[best].name;
}

static void write_vitals_row(const pw_export *export, const pw_result *rows, size_t row, FILE *out)
{
    float values[PW_METRIC_COUNT];
    const char *at = pw_result_text(rows, row, 1);
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        char *end;
        values[metric] = strtof(at, &end);
        at = end;
    }
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        fputc(',', out);
        if (!isnan(values[metric])) {
            fprintf(out, "%.*f", pw_metrics[metric].decimals,
                    pw_metric_round(metric, values[metric]));
        }
        if (metric == LAST_BEFORE_NOTES) {
            fprintf(out, ",%s,%d", pressure_source(values), export->simulated);
        }
    }
}

static bool write_vitals(pw_export *export, FILE *out, pw_error *error)
{
    pw_buffer names = {0};
    begin_header(export, out);
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        pw_buffer_printf(&names, "%s%s", metric > 0 ? "," : "", pw_metrics[metric].name);
        fprintf(out, ",%s%s", pw_metrics[metric].name,
                metric == LAST_BEFORE_NOTES ? ",bp_source," PW_EXPORT_SIMULATED : "");
    }
    fputc('\n', out);

    pw_query query = pw_export_query(export, "sql/vitals.sql");
    pw_query_add_text(&query, names.data);
    table self = {export, out, write_vitals_row};
    bool ok = pw_database_read_pages(export->database, &query, take_page, &self, error);
    pw_buffer_free(&names);
    return ok;
}

static void write_alarm_row(const pw_export *export, const pw_result *rows, size_t row, FILE *out)
{
    enum {
        ALARM = 1,
        PRIORITY,
        FIRST_NUMBER,
        ACKNOWLEDGED_BY = FIRST_NUMBER + 4,
        WORDS
    };
    write_text_cell(out, pw_result_text(rows, row, ALARM));
    write_text_cell(out, pw_result_text(rows, row, PRIORITY));
    for (size_t column = FIRST_NUMBER; column < ACKNOWLEDGED_BY; column++) {
        double number = pw_result_number(rows, row, column);
        fputc(',', out);
        if (!isnan(number)) {
            fprintf(out, "%.9g", number);
        }
    }
    if (!export->options.anonymous) {
        write_text_cell(out, pw_result_text(rows, row, ACKNOWLEDGED_BY));
    }
    fprintf(out, ",%d", export->simulated);
    write_text_cell(out, pw_result_text(rows, row, WORDS));
}

static bool write_alarms(pw_export *export, FILE *out, pw_error *error)
{
    begin_header(export, out);
    fputs(",alarm,priority,value,limit,duration_s,response_s", out);
    fputs(export->options.anonymous ? "" : ",acknowledged_by", out);
    fputs("," PW_EXPORT_SIMULATED ",monitor_words\n", out);

    pw_query query = pw_export_query(export, "sql/alarms.sql");
    table self = {export, out, write_alarm_row};
    return pw_database_read_pages(export->database, &query, take_page, &self, error);
}

static void write_parameter_row(const pw_export *export, const pw_result *rows, size_t row,
                                FILE *out)
{
    enum {
        CODE = 1,
        VALUE = CODE + 3
    };
    for (size_t column = CODE; column < VALUE; column++) {
        write_text_cell(out, pw_result_text(rows, row, column));
    }
    fprintf(out, ",%.7g,%d", pw_result_number(rows, row, VALUE), export->simulated);
}

static bool write_parameters(pw_export *export, FILE *out, pw_error *error)
{
    begin_header(export, out);
    fputs(",code,label,unit,value," PW_EXPORT_SIMULATED "\n", out);
    pw_query query = pw_export_query(export, "sql/parameters.sql");
    table self = {export, out, write_parameter_row};
    return pw_database_read_pages(export->database, &query, take_page, &self, error);
}

#define CSV_TYPE "text/csv; charset=utf-8"

const pw_export_format pw_export_vitals = {"vitals", "_vitals.csv", CSV_TYPE, find_start,
                                           write_vitals};
const pw_export_format pw_export_alarms = {"alarms", "_alarms.csv", CSV_TYPE, find_start,
                                           write_alarms};
const pw_export_format pw_export_parameters = {"parameters", "_parameters.csv", CSV_TYPE,
                                               find_start, write_parameters};
