/* `pulseward analyze`, with an output that fills tables in place of printing one. */
#include <locale.h>
#include <stdlib.h>

#include "algorithms/public/arguments.h"
#include "algorithms/public/reporter.h"
#include "python/native/native.h"
#include "server/analyze/analyze.h"
#include "support/memory.h"
#include "support/text.h"

static void begin(void *state, const pw_analysis *analysis)
{
    pw_reporter *reporter = state;
    pulseward_listener listener = pw_python_listener(analysis->output_context);
    pw_reporter_init(reporter, analysis->measures, analysis->profile, &listener);
    pw_python_append(analysis->output_context, PW_PYTHON_METRICS, reporter->readings,
                     reporter->reading_count * sizeof *reporter->readings);
}

static void step(void *reporter, const pw_analysis *analysis)
{
    pw_reporter_step(reporter, &analysis->findings, analysis->now_ms);
}

static void end(void *reporter, const pw_analysis *analysis)
{
    (void)analysis;
    pw_reporter_finish(reporter);
}

static const pw_output TABLES_OUTPUT = {
    .name = "tables",
    .ends_with_gap = true,
    .state_size = sizeof(pw_reporter),
    .begin = begin,
    .step = step,
    .end = end,
};

static bool take_options(const pw_python_options *given, pw_analyze_options *options,
                         pw_error *error)
{
    options->path = given->path;
    options->reading = (pw_recording_options){.rate_hz = given->rate_hz,
                                              .only = given->only,
                                              .channels = given->channels,
                                              .channel_count = given->channel_count,
                                              .units = given->units,
                                              .unit_count = given->unit_count};
    options->high_sensitivity = given->high_sensitivity;
    options->has_spo2_curve = given->spo2_curve != NULL;
    if (given->calibration_count > PW_MAX_CALIBRATIONS) {
        return PW_FAIL(error, "there can be at most %d calibrations", PW_MAX_CALIBRATIONS);
    }
    options->calibration_count = given->calibration_count;
    for (size_t i = 0; i < given->calibration_count; i++) {
        const double *parts = given->calibrations + 3 * i;
        if (!pw_take_arm_cuff(parts[0], parts[1], parts[2], &options->calibrations[i], error)) {
            return false;
        }
    }
    return pw_take_profile(given->profile, &options->profile, error) &&
           pw_take_curve(given->spo2_curve, &options->spo2_curve, error);
}

bool pw_python_analyze(const pw_python_options *options, pw_python_tables *tables,
                       pulseward_error *error)
{
    /* The readers expect the C locale, whichever one the program has chosen. */
    locale_t plain = pw_require_memory(newlocale(LC_ALL_MASK, "C", NULL));
    locale_t chosen = uselocale(plain);
    char *warnings = NULL;
    size_t size = 0;
    FILE *messages = pw_require_memory(open_memstream(&warnings, &size));

    pw_analyze_options taken = {.output = &TABLES_OUTPUT, .output_context = tables};
    pw_error cause;
    bool ok =
        take_options(options, &taken, &cause) && pw_analyze(&taken, messages, messages, &cause);
    if (!ok) {
        pw_text_copy(error->message, sizeof error->message, cause.message);
    }

    fclose(messages);
    pw_python_append(tables, PW_PYTHON_WARNINGS, warnings, size);
    free(warnings);
    uselocale(chosen);
    freelocale(plain);
    return ok;
}
