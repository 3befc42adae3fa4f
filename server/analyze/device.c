#include "server/analyze/device.h"

#include <errno.h>
#include <string.h>

#include "server/analyze/capture_vitals.h"
#include "server/analyze/cells.h"
#include "server/analyze/console.h"
#include "support/text.h"

const pw_driver *pw_analyze_find_driver(const char *name, pw_error *error)
{
    const pw_driver *driver = pw_driver_find(name);
    if (driver == NULL) {
        pw_buffer names = {0};
        for (size_t i = 0; i < pw_driver_count; i++) {
            pw_buffer_printf(&names, "%s, ", pw_drivers[i].name);
        }
        pw_error_set(error, "--device is one of %snot \"%s\"", names.data, name);
        pw_buffer_free(&names);
    }
    return driver;
}

static pw_alarm_kind kind_of(const pw_device_alarm *alarm)
{
    return alarm->has_kind ? alarm->kind : pw_alarm_shared_row(alarm->technical, alarm->priority);
}

static void write_alarm(const pw_capture *capture, const pw_capture_alarm *row,
                        const pw_analysis *analysis)
{
    const pw_device_alarm *alarm = &row->alarm;
    int64_t end_ms = row->end_ms == INT64_MAX ? capture->end_ms : row->end_ms;
    double start_s = (double)(row->start_ms - capture->start_ms) / 1000;
    double end_s = (double)(end_ms - capture->start_ms) / 1000;
    fprintf(analysis->out, "%.2f,%.2f,%s,%s,1,%.2f,", start_s, end_s,
            pw_alarm_describe(kind_of(alarm))->name, pw_priority_names[alarm->priority],
            end_s - start_s);
    pw_write_text_cell(analysis->out, alarm->text);
    if (analysis->style.with_clock) {
        fputc(',', analysis->out);
        pw_write_clock(analysis->out, capture->start_s, start_s);
        fputc(',', analysis->out);
        pw_write_clock(analysis->out, capture->start_s, end_s);
    }
    fputc('\n', analysis->out);
}

static void write_alarms(const pw_capture *capture, const pw_analyze_options *options, FILE *out)
{
    pw_analysis analysis = {.out = out, .style = options->style};
    fputs("start_s,end_s,alarm,priority,runs,active_s,text", out);
    pw_write_clock_name(&analysis, "start_clock");
    pw_write_clock_name(&analysis, "end_clock");
    fputc('\n', out);
    const pw_capture_alarm *rows = (const pw_capture_alarm *)(const void *)capture->alarms.data;
    for (size_t i = 0; i < capture->alarms.size / sizeof *rows; i++) {
        write_alarm(capture, &rows[i], &analysis);
    }
}

static bool is_alarm_table(const pw_output *output)
{
    return output == &pw_alarms_output || output == &pw_alarm_runs_output;
}

static bool write_table(const pw_capture *capture, const pw_analyze_options *options, FILE *out,
                        FILE *messages, pw_error *error)
{
    if (is_alarm_table(options->output)) {
        write_alarms(capture, options, out);
    } else if (options->output != &pw_vitals_output) {
        return pw_analyze(options, out, messages, error);
    } else if (!pw_capture_write_vitals(capture, options, out, error)) {
        return false;
    }
    return (fflush(out) == 0 && !ferror(out)) ||
           PW_FAIL(error, "cannot write the table (%s)", strerror(errno));
}

static void warn_on_console(void *context, const char *message)
{
    pw_console_warn(context, "%s", message);
}

bool pw_analyze_device(const pw_analyze_options *options, const pw_driver *driver, const char *bed,
                       FILE *out, FILE *messages, pw_error *error)
{
    if (options->output == &pw_summary_output) {
        return PW_FAIL(error, "--output summary cannot go with --device; save --output vitals, and "
                              "summarise that file");
    }
    if (options->report_path != NULL &&
        (options->output == &pw_vitals_output || is_alarm_table(options->output))) {
        return PW_FAIL(error, "--report shows our analysis of a capture's waves, not the device's "
                              "numbers; give it with --output beats");
    }
    pw_console console = pw_console_make(messages, out);
    pw_warner warner = {.warn = warn_on_console, .context = &console};
    pw_text_copy(warner.file, sizeof warner.file,
                 strcmp(options->path, "-") == 0 ? "standard input" : options->path);
    pw_capture *capture = pw_capture_read(options->path, driver, bed, &warner, error);
    if (capture == NULL) {
        return false;
    }
    pw_analyze_options of_waves = *options;
    of_waves.reading.format = &pw_capture_format;
    of_waves.reading.format_context = capture;
    of_waves.reading.warn = warn_on_console;
    of_waves.reading.context = &console;
    bool ok = write_table(capture, &of_waves, out, messages, error);
    pw_capture_destroy(capture);
    return ok;
}
