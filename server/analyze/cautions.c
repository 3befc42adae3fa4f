#include "server/analyze/cautions.h"

#include <math.h>

/* With its lights exchanged, a finger at over about 92 % reads under this. */
static const float MIRRORED_PERCENT = 80;

static const char SWAP_REMEDY[] = "exchange them with --channel NAME=red --channel NAME=ir";

void pw_cautions_init(pw_cautions *cautions, const pw_analyze_options *options, pw_console *console,
                      const pw_pipeline *pipeline)
{
    *cautions = (pw_cautions){
        .options = options,
        .console = console,
        .takes_calibration = pw_pipeline_measures(pipeline, PW_METRIC_FINGER_BP_MEAN) ||
                             pw_pipeline_measures(pipeline, PW_METRIC_ESTIMATED_BP_MEAN),
        .highest_spo2_percent = NAN,
    };
    if (options->has_spo2_curve && !pw_pipeline_measures(pipeline, PW_METRIC_SPO2)) {
        pw_console_warn(console, "--spo2-curve has no effect: SpO2 needs red and ir");
    }
    if (options->high_sensitivity && !pw_pipeline_measures(pipeline, PW_METRIC_PERFUSION_INDEX)) {
        pw_console_warn(console, "--sensitivity has no effect: there is no raw light");
    }
    if (options->calibration_count > 0 && !cautions->takes_calibration) {
        pw_console_warn(
            console,
            "--bp-calibration has no effect: there is no finger-cuff or cuffless pressure");
    }
}

static bool first_holds(const pw_findings *findings, pw_alarm_kind kind, bool *said)
{
    bool first = findings->conditions[kind] == PW_TRUE && !*said;
    *said |= first;
    return first;
}

void pw_cautions_push(pw_cautions *cautions, const pw_findings *findings, double now_s)
{
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        cautions->showed_a_value |= findings->readings[metric].shown;
    }
    pw_reading spo2 = findings->readings[PW_METRIC_SPO2];
    if (spo2.shown) {
        cautions->highest_spo2_percent = fmaxf(cautions->highest_spo2_percent, spo2.value);
    }
    if (first_holds(findings, PW_ALARM_CHANNELS_SWAPPED, &cautions->said_swapped)) {
        pw_console_warn(cautions->console,
                        "at %.0f s red and infrared look swapped, so SpO2 %s; if they are, %s",
                        now_s, spo2.shown ? "may be wrong" : "is withheld", SWAP_REMEDY);
    }
    if (first_holds(findings, PW_ALARM_PLETH_INVERTED, &cautions->said_inverted)) {
        pw_console_warn(cautions->console,
                        "at %.0f s the pulse wave looks upside down, so its beats are mistimed; "
                        "raw light needs --channel NAME=ir, and a processed wave NAME=pleth",
                        now_s);
    }
    if (first_holds(findings, PW_ALARM_ARTIFICIAL_SIGNAL, &cautions->said_artificial)) {
        pw_console_warn(cautions->console,
                        "at %.0f s a signal is not a patient's, and is left out: it is a square "
                        "wave, a buffer that repeats, or a marker such as -999",
                        now_s);
    }
}

void pw_cautions_finish(const pw_cautions *cautions, double length_s)
{
    const pw_analyze_options *options = cautions->options;
    for (size_t i = 0; i < options->calibration_count && cautions->takes_calibration; i++) {
        double time_s = options->calibrations[i].time_s;
        if (time_s > length_s) {
            pw_console_warn(cautions->console,
                            "--bp-calibration at %g s has no effect: the recording ends at %g s",
                            time_s, length_s);
        }
    }
    if (cautions->highest_spo2_percent < MIRRORED_PERCENT && !cautions->said_swapped) {
        pw_console_warn(cautions->console,
                        "SpO2 is never above %.0f %%, as when red and infrared are swapped; "
                        "if they are, %s",
                        cautions->highest_spo2_percent, SWAP_REMEDY);
    }
    if (!cautions->showed_a_value) {
        pw_console_warn(cautions->console,
                        "no value could be shown in all %g s; --output alarms may say why, and "
                        "--output samples shows what was read",
                        length_s);
    }
}
