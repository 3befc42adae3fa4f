/* `pulseward export`: reads its options. */
#include <getopt.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "server/admin/setup/server_config.h"
#include "server/cli/command.h"
#include "server/record/export/files.h"
#include "support/text.h"

static const char USAGE[] =
    "Usage: pulseward export (--admission ID | --bed BED) [OPTION]...\n"
    "       pulseward export --list [--bed BED]\n"
    "\n"
    "Writes what is stored of a patient's stay. With --bed, it is the bed's latest patient.\n"
    "\n"
    "  --output FILE    a new file, or - for standard output (the default)\n"
    "  --format FORMAT  by default, what the file's name ends in, or else csv\n"
    "                     csv, edf, bdf  waveforms\n"
    "                     wfdb           waveforms, as NAME.hea and NAME.dat or in a .tar\n"
    "                     vital          waveforms, as a VitalDB file\n"
    "                     vitals         CSV, a row a second\n"
    "                     alarms         CSV, a row an alarm\n"
    "  --from TIME      the start, such as 2024-01-31T22:00:00Z or 2024-01-31T23:00:00+01:00\n"
    "  --to TIME        the end\n"
    "  --anonymous      leave out names, the record number, the bed and all dates\n"
    "  --list           print the admissions instead\n"
    "  --config FILE    the server's configuration (" PW_DEFAULT_CONFIG ")\n"
    "\n"
    "Example: pulseward export --bed bed-01 --anonymous --output night.edf\n";

static const struct option LONG_OPTIONS[] = {
    {"admission", required_argument, NULL, 'a'},
    {"bed", required_argument, NULL, 'b'},
    {"output", required_argument, NULL, 'o'},
    {"format", required_argument, NULL, 'm'},
    {"from", required_argument, NULL, 'f'},
    {"to", required_argument, NULL, 't'},
    {"anonymous", no_argument, NULL, 'n'},
    {"list", no_argument, NULL, 'l'},
    {"config", required_argument, NULL, 'c'},
    {"help", no_argument, NULL, 'h'},
    {0},
};

typedef struct {
    pw_export_options options;
    const char *config;
    const char *bed_id;
    const char *path;
    bool wants_list;
    bool wants_help;
} export_arguments;

/* The zone is required: an hour of the night that the clocks go back has two meanings without. */
static bool take_time(const char *option, const char *text, int64_t *wall_ms, pw_error *error)
{
    struct tm parts = {0};
    const char *end = strptime(text, "%Y-%m-%dT%H:%M:%S%z", &parts);
    long offset_s = parts.tm_gmtoff;
    int day = parts.tm_mday;
    *wall_ms = ((int64_t)timegm(&parts) - offset_s) * 1000;
    return (end != NULL && *end == '\0' && parts.tm_mday == day &&
            *wall_ms >= PW_QUERY_MIN_WALL_MS && *wall_ms <= PW_QUERY_MAX_WALL_MS) ||
           PW_FAIL(error, "%s is a time with its zone, such as 2024-01-31T22:00:00Z, not \"%s\"",
                   option, text);
}

static bool take_option(export_arguments *given, int option, char **argv, pw_error *error)
{
    pw_export_options *options = &given->options;
    switch (option) {
    case 'a':
        return pw_text_to_integer(optarg, 1, INT64_MAX, &options->admission_id) ||
               PW_FAIL(error, "--admission is a number from --list, not \"%s\"", optarg);
    case 'm':
        options->format = pw_export_find_format(optarg);
        return options->format != NULL ||
               PW_FAIL(error, "--format is " PW_EXPORT_FORMAT_NAMES ", not \"%s\"", optarg);
    case 'f':
        return take_time("--from", optarg, &options->span.from_ms, error);
    case 't':
        return take_time("--to", optarg, &options->span.to_ms, error);
    case 'b':
        given->bed_id = optarg;
        return true;
    case 'o':
        given->path = optarg;
        return true;
    case 'c':
        given->config = optarg;
        return true;
    case 'n':
        options->anonymous = true;
        return true;
    case 'l':
        given->wants_list = true;
        return true;
    case 'h':
        given->wants_help = true;
        return true;
    default:
        return pw_command_bad_option(option, argv, error);
    }
}

static bool check(export_arguments *given, pw_error *error)
{
    pw_export_options *options = &given->options;
    if ((options->admission_id != 0) == (given->bed_id != NULL)) {
        return PW_FAIL(error, "give one of --admission and --bed; see `pulseward export --help`");
    }
    if (options->span.from_ms >= options->span.to_ms) {
        return PW_FAIL(error, "--from must be before --to");
    }
    if (options->format == NULL) {
        options->format = pw_export_format_of(given->path);
    }
    if (options->format == NULL) {
        options->format = pw_export_find_format("csv");
    }
    bool is_text = strncmp(options->format->media_type, "text/", strlen("text/")) == 0;
    return is_text || strcmp(given->path, "-") != 0 || !isatty(STDOUT_FILENO) ||
           PW_FAIL(error, "%s is not for a terminal; give --output FILE", options->format->name);
}

bool pw_command_export(int argc, char **argv, pw_error *error)
{
    export_arguments given = {
        .options.span = {PW_QUERY_MIN_WALL_MS, PW_QUERY_MAX_WALL_MS},
        .config = PW_DEFAULT_CONFIG,
        .path = "-",
    };
    for (int option; (option = getopt_long(argc, argv, ":h", LONG_OPTIONS, NULL)) != -1;) {
        if (!take_option(&given, option, argv, error)) {
            return false;
        }
    }
    if (given.wants_help) {
        fputs(USAGE, stdout);
        return true;
    }
    if (optind < argc) {
        return PW_FAIL(error, "to write to %s, give --output before it", argv[optind]);
    }
    pw_server_config config;
    if ((!given.wants_list && !check(&given, error)) ||
        !pw_server_config_load(given.config, &config, error)) {
        return false;
    }
    const char *connection = given.options.connection = config.database.connection;
    if (given.wants_list) {
        return pw_export_list(connection, given.bed_id, stdout, error);
    }
    return (given.bed_id == NULL || pw_export_find_admission(connection, given.bed_id,
                                                             &given.options.admission_id, error)) &&
           pw_export_to_path(&given.options, given.path, error);
}
