#include "server/analyze/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "proto/recording/stamp.h"

void pw_write_text_cell(FILE *out, const char *text)
{
    bool is_formula = text[0] != '\0' && strchr("=+-@\t\r", text[0]) != NULL;
    if (!is_formula && strpbrk(text, ",\"\r\n") == NULL) {
        fputs(text, out);
        return;
    }
    fputs(is_formula ? "\"'" : "\"", out);
    for (; *text != '\0'; text++) {
        if (*text == '"') {
            fputc('"', out);
        }
        fputc(*text, out);
    }
    fputc('"', out);
}

void pw_write_clock(FILE *out, double start_s, double time_s)
{
    if (isnan(start_s)) {
        return;
    }
    long long clock_ms = llround((start_s + time_s) * 1000);
    time_t whole_s = (time_t)(clock_ms / 1000);
    struct tm parts;
    char text[sizeof "-2147483648-12-31T23:59:59"] = "";
    if (gmtime_r(&whole_s, &parts) != NULL) {
        strftime(text, sizeof text, pw_is_dated(start_s) ? "%FT%T" : "%T", &parts);
        fprintf(out, "%s.%03lld", text, llabs(clock_ms % 1000));
    }
}

void pw_write_clock_name(const pw_analysis *analysis, const char *name)
{
    if (analysis->style.with_clock) {
        fprintf(analysis->out, ",%s", name);
    }
}

void pw_write_clock_cell(const pw_analysis *analysis, double time_s)
{
    if (analysis->style.with_clock) {
        fputc(',', analysis->out);
        pw_write_clock(analysis->out, pw_recording_start_s(analysis->recording), time_s);
    }
}

double pw_shown_value(const pw_analysis *analysis, pw_metric metric)
{
    float value = analysis->findings.readings[metric].value;
    return analysis->style.unrounded ? value : pw_metric_round(metric, value);
}

bool pw_ends_second(const pw_analysis *analysis)
{
    return analysis->now_ms % 1000 == 0 && !pw_recording_ended_early(analysis->recording);
}
