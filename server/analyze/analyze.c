#include "server/analyze/analyze.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/analyze/beat_gaps.h"
#include "server/analyze/cautions.h"
#include "server/analyze/console.h"
#include "server/analyze/numerics.h"
#include "server/analyze/report.h"
#include "support/memory.h"

enum {
    PROGRESS_STEP_MS = 60 * 1000
};

typedef struct {
    const pw_analyze_options *options;
    pw_console console;
    pw_recording *recording;
    pw_layout layout;
    pw_pipeline *pipeline; /* NULL for a raw output, and for a file of numbers */
    pw_numerics numerics;
    pw_beat_gaps beat_gaps;
    pw_manoeuvre_run *manoeuvre;
    pw_calibrations learned;
    void *output_state;
    pw_html_report *report;
    pw_analysis analysis;
    pw_cautions cautions; /* used only with a pipeline */
} run;

/* The reader's warnings name their file already. */
static void relay_warning(void *context, const char *message)
{
    pw_console *console = context;
    const char *subject = console->subject;
    console->subject = NULL;
    pw_console_warn(console, "%s", message);
    console->subject = subject;
}

static bool check_something_is_measured(const run *self, pw_error *error)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (self->analysis.measures[metric]) {
            return true;
        }
    }
    char signals[256] = "";
    for (size_t c = 0; c < self->layout.count; c++) {
        const pw_channel *channel = &self->layout.channels[c];
        size_t used = strlen(signals);
        snprintf(signals + used, sizeof signals - used, "%s%s (%s, %g Hz)", c > 0 ? ", " : "",
                 channel->name, pw_roles[channel->role].name, channel->rate_hz);
    }
    return PW_FAIL(error,
                   "nothing can be measured from %s; check the rate, or name the other signals "
                   "with --channel NAME=ROLE",
                   signals);
}

static bool start_pipeline(run *self, pw_error *error)
{
    self->pipeline = pw_pipeline_create(&self->layout);
    if (self->pipeline == NULL) {
        return PW_FAIL(error, "out of memory");
    }
    self->analysis.pipeline = self->pipeline;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        self->analysis.measures[metric] = pw_pipeline_measures(self->pipeline, metric);
    }
    if (!check_something_is_measured(self, error)) {
        return false;
    }
    pw_cautions_init(&self->cautions, self->options, &self->console, self->pipeline);
    return true;
}

static bool start_numerics(run *self, pw_error *error)
{
    const pw_analyze_options *options = self->options;
    if (options->manoeuvre != NULL || options->output == &pw_beats_output) {
        return PW_FAIL(error,
                       "%s has a monitor's numbers and no wave, so there are no beats; use "
                       "--output vitals, alarms or summary",
                       options->path);
    }
    if (options->has_spo2_curve || options->high_sensitivity || options->calibration_count > 0) {
        pw_console_warn(&self->console, "--spo2-curve, --sensitivity and --bp-calibration have no "
                                        "effect on a monitor's numbers");
    }
    pw_numerics_init(&self->numerics, self->recording);
    memcpy(self->analysis.measures, self->numerics.measures, sizeof self->analysis.measures);
    return true;
}

static bool start(run *self, FILE *out, pw_error *error)
{
    const pw_analyze_options *options = self->options;
    pw_recording_options reading = options->reading;
    reading.as_written = options->output->is_raw;
    reading.takes_numerics = true;
    reading.warn = relay_warning;
    reading.context = &self->console;
    self->recording = pw_recording_open(options->path, &reading, error);
    if (self->recording == NULL) {
        return false;
    }
    self->layout = *pw_recording_layout(self->recording);
    if (options->has_spo2_curve) {
        self->layout.spo2_curve = options->spo2_curve;
    }
    if (options->style.with_clock && isnan(pw_recording_start_s(self->recording))) {
        pw_console_warn(&self->console, "--clock gives empty cells: the file has no time of day");
    }
    self->analysis = (pw_analysis){.out = out,
                                   .output_context = options->output_context,
                                   .path = options->path,
                                   .recording = self->recording,
                                   .style = options->style,
                                   .profile = options->profile};
    if (!options->output->is_raw &&
        !(pw_recording_is_numerics(self->recording) ? start_numerics : start_pipeline)(self,
                                                                                       error)) {
        return false;
    }
    if (options->manoeuvre != NULL) {
        self->manoeuvre =
            pw_manoeuvre_run_create(options->manoeuvre, &self->layout, &options->entries, error);
        if (self->manoeuvre == NULL) {
            return false;
        }
    }
    self->analysis.manoeuvre = self->manoeuvre;
    if (options->report_path != NULL) {
        self->report = pw_html_report_create(options->report_path, &self->analysis, error);
        if (self->report == NULL) {
            return false;
        }
    }
    self->output_state = pw_allocate(options->output->state_size + 1);
    return true;
}

static pw_pipeline_settings settings_now(const run *self)
{
    const pw_analyze_options *options = self->options;
    pw_pipeline_settings settings = {.profile = options->profile,
                                     .high_sensitivity = options->high_sensitivity,
                                     .calibrations = self->learned};
    pw_arm_cuff_update(&settings.arm_cuff, options->calibrations, options->calibration_count,
                       self->analysis.now_ms);
    return settings;
}

static void step_pipeline(run *self, const pw_slice *slice)
{
    pw_findings *findings = &self->analysis.findings;
    pw_pipeline_settings settings = settings_now(self);
    if (pw_recording_restarts_at(self->recording, slice->sequence)) {
        pw_pipeline_restart(self->pipeline);
    }
    pw_pipeline_step(self->pipeline, slice, &settings, findings);
    if (self->manoeuvre != NULL &&
        (double)slice->sequence >= self->options->manoeuvre_start_s * PW_FRAMES_PER_S) {
        pw_manoeuvre_run_step(self->manoeuvre, slice, findings, &self->learned);
    }
    pw_beat_gaps_step(&self->beat_gaps, &self->layout, slice, findings, self->analysis.follows_gap);
    pw_cautions_push(&self->cautions, findings, (double)self->analysis.now_ms / 1000);
}

static void step_into_gap(run *self, uint64_t sequence)
{
    float missing[PW_MAX_FRAME_SAMPLES];
    pw_slice slice = pw_gap_slice(&self->layout, sequence, missing);
    step_pipeline(self, &slice);
    self->options->output->step(self->output_state, &self->analysis);
}

static const char *title_of(const char *path)
{
    return strcmp(path, "-") == 0 ? "Standard input" : basename(path);
}

static pw_read_status next_slice(run *self, pw_slice *slice, pw_error *error)
{
    pw_read_status status = pw_recording_next(self->recording, slice, error);
    bool is_numerics = status == PW_READ_OK && pw_recording_is_numerics(self->recording);
    return is_numerics && !pw_numerics_check(&self->numerics, &self->layout, slice, error)
               ? PW_READ_FAILED
               : status;
}

static bool play(run *self, pw_error *error)
{
    const pw_output *output = self->options->output;
    pw_analysis *analysis = &self->analysis;
    output->begin(self->output_state, analysis);

    pw_slice slice;
    pw_read_status status = PW_READ_OK;
    while (!ferror(analysis->out) && (status = next_slice(self, &slice, error)) == PW_READ_OK) {
        analysis->now_ms += pw_recording_ended_early(self->recording) ? 0 : PW_FRAME_MS;
        if (self->pipeline != NULL) {
            step_pipeline(self, &slice);
        } else if (!output->is_raw) {
            pw_numerics_step(&self->numerics, &slice, &analysis->findings);
        }
        output->step(self->output_state, analysis);
        if (self->report != NULL) {
            pw_html_report_step(self->report, analysis);
        }
        if (analysis->now_ms % PROGRESS_STEP_MS == 0) {
            pw_console_progress(&self->console, pw_recording_progress(self->recording),
                                analysis->now_ms);
        }
    }
    if (output->ends_with_gap && self->pipeline != NULL) {
        step_into_gap(self, analysis->findings.sequence + 1);
    }
    if (output->end != NULL) {
        output->end(self->output_state, analysis);
    }
    if (fflush(analysis->out) != 0 || ferror(analysis->out)) {
        return PW_FAIL(error, "cannot write the table (%s)", strerror(errno));
    }
    /* Like the table, a report holds what came before a fault in the file. */
    if (self->report != NULL &&
        !pw_html_report_finish(self->report, analysis, title_of(self->options->path), error)) {
        return false;
    }
    if (status == PW_READ_END && self->pipeline != NULL) {
        pw_cautions_finish(&self->cautions, (double)analysis->now_ms / 1000);
    }
    return status == PW_READ_END;
}

static bool check_manoeuvre(run *self, pw_error *error)
{
    if (self->manoeuvre == NULL) {
        return true;
    }
    pw_manoeuvre_run_abandon(self->manoeuvre, "The recording ends before its last step does.");
    const pw_outcome *outcome = &self->manoeuvre->outcome;
    return !outcome->failed || PW_FAIL(error, "%s gave no result. %s",
                                       self->manoeuvre->manoeuvre->name, outcome->failure.message);
}

bool pw_analyze(const pw_analyze_options *options, FILE *out, FILE *messages, pw_error *error)
{
    run self = {.options = options, .console = pw_console_make(messages, out)};
    self.console.subject = options->output == &pw_summary_output ? options->path : NULL;
    bool ok = start(&self, out, error) && play(&self, error) && check_manoeuvre(&self, error);
    pw_console_wipe(&self.console);
    free(self.output_state);
    pw_html_report_destroy(self.report);
    pw_manoeuvre_run_destroy(self.manoeuvre);
    if (self.pipeline != NULL) {
        pw_pipeline_destroy(self.pipeline);
    }
    pw_recording_close(self.recording);
    return ok;
}
