/* `pulseward analyze`: reads its options. */
#include "server/analyze/analyze.h"

#include <getopt.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "server/analyze/device.h"
#include "server/analyze/study.h"
#include "server/cli/command.h"
#include "support/text.h"

static const char USAGE[] =
    "Usage: pulseward analyze FILE [OPTION]...\n"
    "       pulseward analyze FILE_OR_FOLDER... --output summary [OPTION]...\n"
    "\n"
    "Runs a recording through the signal processing and alarms of a live bed, and prints CSV.\n"
    "FILE is CSV, WFDB (.hea), EDF, BDF or .vital, plain or gzipped; - is standard input.\n"
    "\n"
    "  --output TABLE              vitals (the default), beats, alarms, alarm-runs, samples,\n"
    "                              or summary, which has a row for each recording\n"
    "  --unrounded                 give values in full, not as a screen shows them\n"
    "  --clock                     add the date and time of each row\n"
    "  --reasons                   add the reason for each empty cell of vitals\n"
    "  --report FILE.html          also write a page of waves, trends and alarms\n"
    "  --device NAME               FILE is bytes as this device sent them: hl7, mindray-pds, "
    "ge-s5,\n"
    "                              philips, masimo, nellcor, nonin, contec-hid, contec-v7 or bci\n"
    "  --bed UNIT^ROOM^BED         which bed to read, of an hl7 capture that has several\n"
    "  --rate HZ                   the sample rate; overrides a time column\n"
    "  --only A,B                  use only the signals with these names\n"
    "  --channel NAME=ROLE         say what a signal is: red, ir, light@NM, pleth, pleth@CM,\n"
    "                              ecg, resp, abp, cuff, height, time_s or time_ms;\n"
    "                              or a monitor's number, such as spo2 or pulse_rate\n"
    "  --unit NAME=UNIT            say what a signal is in: uV, V, kPa, 0.003mV and the like\n"
    "  --spo2-curve A,B,C          the sensor's curve, A + B*r + C*r^2\n"
    "  --bp-calibration T:SYS/DIA  an arm-cuff reading taken at T seconds\n"
    "  --sensitivity LEVEL         normal (the default), or high for very weak pulses\n"
    "  --profile PATIENT           whose alarm limits: adult (the default), child or neonate\n"
    "  --manoeuvre NAME[@T]        print the result of a manoeuvre that begins at T seconds (0)\n"
    "  --enter NAME=VALUE          one of its inputs; give these after --manoeuvre\n"
    "\n"
    "Example: pulseward analyze night.csv --channel led1=red --channel led2=ir --rate 100\n";

enum {
    MOST_CHANNEL_OPTIONS = 64,
};

/* A monitor's numbers may be a quarter of an hour apart. */
static const double LOWEST_RATE_HZ = 0.001;

typedef struct {
    pw_analyze_options options;
    const char *channels[MOST_CHANNEL_OPTIONS];
    const char *units[MOST_CHANNEL_OPTIONS];
    char only[1024];
    const pw_driver *driver; /* NULL unless the file is a capture */
    const char *bed;
    bool wants_help;
} analyze_arguments;

/* Reads one number more than there are separators, which must come in this order. */
static bool parse_numbers(const char *text, const char *separators, double *numbers)
{
    char copy[128];
    if (!pw_text_copy(copy, sizeof copy, text)) {
        return false;
    }
    char *at = copy;
    for (; *separators != '\0'; separators++) {
        char *end = strchr(at, *separators);
        if (end == NULL) {
            return false;
        }
        *end = '\0';
        if (!pw_text_to_number(at, numbers++)) {
            return false;
        }
        at = end + 1 + strspn(end + 1, " ");
    }
    return pw_text_to_number(at, numbers);
}

static bool take_output(pw_analyze_options *options, const char *text, pw_error *error)
{
    const pw_output *outputs[] = {&pw_vitals_output,     &pw_beats_output,   &pw_alarms_output,
                                  &pw_alarm_runs_output, &pw_samples_output, &pw_summary_output};
    for (size_t i = 0; i < PW_COUNT_OF(outputs); i++) {
        if (strcmp(outputs[i]->name, text) == 0) {
            options->output = outputs[i];
            return true;
        }
    }
    return PW_FAIL(
        error,
        "--output is vitals, beats, alarms, alarm-runs, samples or summary, not \"%s\"; to save "
        "the table, add > FILE",
        text);
}

/* Insisting on the ending keeps a slip from overwriting the recording. */
static bool take_report(pw_analyze_options *options, const char *path, pw_error *error)
{
    const char *ending = strrchr(path, '.');
    options->report_path = path;
    return (ending != NULL &&
            (strcasecmp(ending, ".html") == 0 || strcasecmp(ending, ".htm") == 0)) ||
           PW_FAIL(error, "--report names the page to write, such as night.html, not \"%s\"", path);
}

static bool take_rate(pw_analyze_options *options, const char *text, pw_error *error)
{
    double *rate_hz = &options->reading.rate_hz;
    return (pw_text_to_number(text, rate_hz) && *rate_hz >= LOWEST_RATE_HZ &&
            *rate_hz <= PW_MAX_RECORDING_RATE_HZ) ||
           PW_FAIL(error, "--rate is a number of hertz from %g to %d, not \"%s\"", LOWEST_RATE_HZ,
                   PW_MAX_RECORDING_RATE_HZ, text);
}

static bool take_only(analyze_arguments *given, const char *text, pw_error *error)
{
    size_t used = strlen(given->only);
    if (used + 1 + strlen(text) >= sizeof given->only) {
        return PW_FAIL(error, "--only names too many signals");
    }
    snprintf(given->only + used, sizeof given->only - used, "%s%s", used > 0 ? "," : "", text);
    given->options.reading.only = given->only;
    return true;
}

static bool take_repeated(const char *option, const char **texts, size_t *count, pw_error *error)
{
    if (*count == MOST_CHANNEL_OPTIONS) {
        return PW_FAIL(error, "%s can be given at most %d times", option, MOST_CHANNEL_OPTIONS);
    }
    texts[(*count)++] = optarg;
    return true;
}

static bool take_curve(pw_analyze_options *options, const char *text, pw_error *error)
{
    double terms[3];
    if (!parse_numbers(text, ",,", terms) ||
        fabs(terms[0]) + fabs(terms[1]) + fabs(terms[2]) > 1e4) {
        return PW_FAIL(error, "--spo2-curve is three numbers such as 110,-25,0, not \"%s\"", text);
    }
    options->has_spo2_curve = true;
    options->spo2_curve = (pw_spo2_curve){(float)terms[0], (float)terms[1], (float)terms[2]};
    return true;
}

static bool take_calibration(pw_analyze_options *options, const char *text, pw_error *error)
{
    double parts[3] = {0};
    bool is_parsed = parse_numbers(text, ":/", parts);
    pw_arm_cuff_reading reading = {parts[0], (float)parts[1], (float)parts[2]};
    if (!is_parsed || !pw_arm_cuff_is_possible(&reading)) {
        return PW_FAIL(error,
                       "--bp-calibration is seconds, then systolic over a lower diastolic in "
                       "mmHg, such as 30:120/80, not \"%s\"",
                       text);
    }
    if (options->calibration_count == PW_MAX_CALIBRATIONS) {
        return PW_FAIL(error, "--bp-calibration can be given at most %d times",
                       PW_MAX_CALIBRATIONS);
    }
    options->calibrations[options->calibration_count++] = reading;
    return true;
}

static bool take_sensitivity(pw_analyze_options *options, const char *text, pw_error *error)
{
    options->high_sensitivity = strcmp(text, "high") == 0;
    return options->high_sensitivity || strcmp(text, "normal") == 0 ||
           PW_FAIL(error, "--sensitivity is normal or high, not \"%s\"", text);
}

static bool take_manoeuvre(pw_analyze_options *options, const char *text, pw_error *error)
{
    char name[64];
    const char *at = strchrnul(text, '@');
    snprintf(name, sizeof name, "%.*s", (int)(at - text), text);
    if (*at != '\0' && !pw_text_to_number(at + 1, &options->manoeuvre_start_s)) {
        return PW_FAIL(error, "--manoeuvre is a name, or name@seconds, not \"%s\"", text);
    }
    options->entries = pw_entries_empty();
    options->manoeuvre = pw_manoeuvre_find(name, error);
    return options->manoeuvre != NULL;
}

static bool take_entry(pw_analyze_options *options, const char *text, pw_error *error)
{
    char name[64];
    double value = 0;
    const char *equals = strchr(text, '=');
    if (options->manoeuvre == NULL || equals == NULL || !pw_text_to_number(equals + 1, &value)) {
        return PW_FAIL(error, "--enter is name=number, after a --manoeuvre, not \"%s\"", text);
    }
    snprintf(name, sizeof name, "%.*s", (int)(equals - text), text);
    return pw_entries_set(&options->entries, options->manoeuvre, name, value, error);
}

static bool take_option(analyze_arguments *given, int option, char **argv, pw_error *error)
{
    pw_analyze_options *options = &given->options;
    switch (option) {
    case 'o':
        return take_output(options, optarg, error);
    case 'R':
        return take_report(options, optarg, error);
    case 'r':
        return take_rate(options, optarg, error);
    case 'n':
        return take_only(given, optarg, error);
    case 'c':
        return take_repeated("--channel", given->channels, &options->reading.channel_count, error);
    case 'u':
        return take_repeated("--unit", given->units, &options->reading.unit_count, error);
    case 'U':
        options->style.unrounded = true;
        return true;
    case 'C':
        options->style.with_clock = true;
        return true;
    case 'W':
        options->style.with_reasons = true;
        return true;
    case 's':
        return take_curve(options, optarg, error);
    case 'b':
        return take_calibration(options, optarg, error);
    case 'e':
        return take_sensitivity(options, optarg, error);
    case 'p':
        return pw_profile_find(optarg, &options->profile) ||
               PW_FAIL(error, "--profile is adult, child or neonate, not \"%s\"", optarg);
    case 'm':
        return take_manoeuvre(options, optarg, error);
    case 'i':
        return take_entry(options, optarg, error);
    case 'D':
        given->driver = pw_analyze_find_driver(optarg, error);
        return given->driver != NULL;
    case 'B':
        given->bed = optarg;
        return true;
    case 'h':
        given->wants_help = true;
        return true;
    default:
        return pw_command_bad_option(option, argv, error);
    }
}

bool pw_command_analyze(int argc, char **argv, pw_error *error)
{
    static const struct option KNOWN[] = {
        {"output", required_argument, NULL, 'o'},
        {"report", required_argument, NULL, 'R'},
        {"rate", required_argument, NULL, 'r'},
        {"only", required_argument, NULL, 'n'},
        {"channel", required_argument, NULL, 'c'},
        {"spo2-curve", required_argument, NULL, 's'},
        {"bp-calibration", required_argument, NULL, 'b'},
        {"sensitivity", required_argument, NULL, 'e'},
        {"profile", required_argument, NULL, 'p'},
        {"manoeuvre", required_argument, NULL, 'm'},
        {"enter", required_argument, NULL, 'i'},
        {"unit", required_argument, NULL, 'u'},
        {"unrounded", no_argument, NULL, 'U'},
        {"clock", no_argument, NULL, 'C'},
        {"reasons", no_argument, NULL, 'W'},
        {"device", required_argument, NULL, 'D'},
        {"bed", required_argument, NULL, 'B'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    analyze_arguments given = {0};
    given.options.reading.channels = given.channels;
    given.options.reading.units = given.units;
    int option;
    while ((option = getopt_long(argc, argv, ":h", KNOWN, NULL)) != -1) {
        if (!take_option(&given, option, argv, error)) {
            return false;
        }
    }
    if (given.options.output == NULL) {
        given.options.output =
            given.options.manoeuvre != NULL ? &pw_manoeuvre_output : &pw_vitals_output;
    }
    if (given.wants_help) {
        fputs(USAGE, stdout);
        return true;
    }
    if (given.options.style.with_reasons && given.options.output != &pw_vitals_output) {
        return PW_FAIL(error, "--reasons adds columns to --output vitals, and to no other table");
    }
    if (given.bed != NULL && given.driver == NULL) {
        return PW_FAIL(error, "--bed chooses among the beds of a capture; give --device hl7 too");
    }
    if (given.options.output == &pw_summary_output && given.driver == NULL && argc > optind) {
        return pw_analyze_study(&given.options, argv + optind, (size_t)(argc - optind), stdout,
                                stderr, error);
    }
    if (argc - optind != 1) {
        return PW_FAIL(error, "analyze takes one recording, or - for standard input, or many with "
                              "--output summary; see `pulseward analyze --help`");
    }
    if (given.options.report_path != NULL && given.options.output->is_raw) {
        return PW_FAIL(error, "--report cannot go with --output samples; run each by itself");
    }
    given.options.path = argv[optind];
    if (given.driver != NULL) {
        return pw_analyze_device(&given.options, given.driver, given.bed, stdout, stderr, error);
    }
    return pw_analyze(&given.options, stdout, stderr, error);
}
