/* Measures the pipeline against simulated patients, prints a table, and fails on a missed target.
 */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/accuracy/simulated/study.h"

/* Estimators are developed on the first range. The second is kept for reporting. */
enum {
    TUNING_SEED = 0,
    REPORTING_SEED = 1000000,
    DEFAULT_HOURS = 24,
    MAX_HOURS = 10000,
};

static const struct {
    const char *name;
    void (*run)(pw_study *study);
} MEASUREMENTS[] = {
    {"readings", pw_measure_readings},
    {"losses", pw_measure_losses},
    {"quiet", pw_measure_quiet},
    {"movement", pw_measure_movement},
    {"cuff", pw_measure_cuff},
    {"cuff_classes", pw_measure_cuff_classes},
    {"cyanosis", pw_measure_cyanosis},
    {"pulse_volume", pw_measure_pulse_volume},
    {"wave_velocity", pw_measure_wave_velocity},
    {"cuffless", pw_measure_cuffless},
    {"arm_raise", pw_measure_arm_raise},
    {"paired_sites", pw_measure_paired_sites},
    {"oxygen_breath", pw_measure_oxygen_breath},
    {"blood_gas", pw_measure_blood_gas},
    {"spectra", pw_measure_spectra},
    {"analyte", pw_measure_analyte},
    {"day", pw_measure_day},
};

static const char USAGE[] =
    "usage: measure-simulated [OPTION]... [MEASUREMENT]...\n"
    "  --shapes FILE  real pulse shapes, from pulse_shapes.py; - is standard input\n"
    "  --hours N      the length of the quiet and day measurements (24)\n"
    "  --tuning       use the seeds for development, not those for reporting\n"
    "  --seed N       begin at this seed instead, for more development\n"
    "  --verbose      describe each trial that went wrong\n"
    "Measurements, all by default:";

static int usage(void)
{
    fputs(USAGE, stderr);
    for (size_t i = 0; i < PW_COUNT_OF(MEASUREMENTS); i++) {
        fprintf(stderr, " %s", MEASUREMENTS[i].name);
    }
    fputc('\n', stderr);
    return 2;
}

static bool parse_hours(const char *text, unsigned *hours)
{
    char *end;
    unsigned long value = strtoul(text, &end, 10);
    *hours = (unsigned)value;
    return *end == '\0' && value >= 1 && value <= MAX_HOURS;
}

static bool parse_options(int argc, char **argv, pw_study *study, const char **shapes)
{
    static const struct option OPTIONS[] = {
        {"shapes", required_argument, NULL, 's'}, {"hours", required_argument, NULL, 'h'},
        {"tuning", no_argument, NULL, 't'},       {"seed", required_argument, NULL, 'n'},
        {"verbose", no_argument, NULL, 'v'},      {0},
    };
    for (int option; (option = getopt_long(argc, argv, "", OPTIONS, NULL)) != -1;) {
        if (option == 's') {
            *shapes = optarg;
        } else if (option == 't') {
            study->first_seed = TUNING_SEED;
        } else if (option == 'n') {
            study->first_seed = strtoull(optarg, NULL, 10);
        } else if (option == 'v') {
            study->verbose = true;
        } else if (option != 'h' || !parse_hours(optarg, &study->hours)) {
            return false;
        }
    }
    return true;
}

static bool choose(const char *name, bool *chosen)
{
    for (size_t i = 0; i < PW_COUNT_OF(MEASUREMENTS); i++) {
        if (strcmp(MEASUREMENTS[i].name, name) == 0) {
            chosen[i] = true;
            return true;
        }
    }
    return false;
}

int main(int argc, char **argv)
{
    static pw_study study = {.first_seed = REPORTING_SEED, .hours = DEFAULT_HOURS};
    const char *shapes = NULL;
    if (!parse_options(argc, argv, &study, &shapes)) {
        return usage();
    }
    bool chosen[PW_COUNT_OF(MEASUREMENTS)] = {false};
    for (int i = optind; i < argc; i++) {
        if (!choose(argv[i], chosen)) {
            return usage();
        }
    }
    pw_error error;
    if (shapes && !pw_study_load_shapes(&study, shapes, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }

    printf("Simulated patients from seed %llu, 25-1000 Hz, with %zu real pulse shapes\n",
           (unsigned long long)study.first_seed, study.shape_count);
    for (size_t i = 0; i < PW_COUNT_OF(MEASUREMENTS); i++) {
        if (chosen[i] || optind == argc) {
            MEASUREMENTS[i].run(&study);
        }
    }
    return study.missed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
