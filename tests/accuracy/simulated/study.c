#include "tests/accuracy/simulated/study.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_BEAT_POINTS = 512
};

static const double RATES_HZ[] = {25, 50, 62.5, 100, 100, 125, 250, 500, 1000};

/* How many numbers the text holds; 0 if it holds anything else, or more than there is room for. */
static size_t parse_numbers(const char *text, float *numbers, size_t room)
{
    size_t count = 0;
    for (char *end; count < room; text = end) {
        numbers[count] = strtof(text, &end);
        if (end == text) {
            break;
        }
        count++;
    }
    return text[strspn(text, " \r\n")] == '\0' ? count : 0;
}

static bool parse_line(pw_study *study, const char *line)
{
    const char prefix[] = "abp ";
    if (strncmp(line, prefix, strlen(prefix)) == 0) {
        return study->line_count < PW_MAX_LINES &&
               parse_numbers(line + strlen(prefix), study->lines_mmhg[study->line_count++],
                             PW_LINE_SAMPLES) == PW_LINE_SAMPLES;
    }
    float numbers[1 + MAX_BEAT_POINTS];
    size_t count = parse_numbers(line, numbers, PW_COUNT_OF(numbers));
    return count > 0 && study->shape_count < PW_MAX_SHAPES &&
           pw_pulse_shape_copy(&study->shapes[study->shape_count++], numbers + 1, count - 1,
                               numbers[0]);
}

bool pw_study_load_shapes(pw_study *study, const char *path, pw_error *error)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
    if (!file) {
        return PW_FAIL(error, "cannot read %s: %s", path, strerror(errno));
    }
    char *line = NULL;
    size_t size = 0;
    bool ok = true;
    while (ok && getline(&line, &size, file) > 0) {
        ok = parse_line(study, line);
    }
    free(line);
    fclose(file);
    if (!ok || study->shape_count == 0) {
        return PW_FAIL(error, "%s is not a list of pulse shapes; make it with pulse_shapes.py",
                       path);
    }
    return true;
}

void pw_trial_begin(pw_trial *trial, const pw_study *study, size_t number)
{
    uint64_t seed = study->first_seed + number;
    trial->rng = pw_random_seeded(~seed);
    trial->physiology = pw_physiology_invent(&trial->rng);
    trial->options = (pw_simulator_options){
        .seed = seed,
        .rate_hz = RATES_HZ[pw_random_pick(&trial->rng, PW_COUNT_OF(RATES_HZ))],
        .physiology = &trial->physiology,
    };
    size_t shape = pw_random_pick(&trial->rng, 2 * study->shape_count);
    if (shape < study->shape_count) {
        trial->options.shape = &study->shapes[shape];
    }
}

void pw_trial_remark(const pw_trial *trial, const pw_study *study, const char *format, ...)
{
    if (!study->verbose) {
        return;
    }
    printf("    seed %llu, %g Hz, SpO2 %.0f, pulse %.0f, PI %.2f",
           (unsigned long long)trial->options.seed, trial->options.rate_hz,
           trial->physiology.arterial_so2_pct, trial->physiology.pulse_per_min,
           trial->physiology.perfusion_pct);
    if (trial->options.shape) {
        printf(", shape %td", trial->options.shape - study->shapes + 1);
    }
    fputs(": ", stdout);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
}

static void judge(pw_study *study, const char *what, double value, const char *relation,
                  double limit, bool met)
{
    printf("  %-58s %8.4g   %s %-5g %s\n", what, value, relation, limit, met ? "met" : "MISSED");
    study->missed += !met;
}

void pw_study_at_most(pw_study *study, const char *what, double value, double limit)
{
    judge(study, what, value, "<=", limit, value <= limit);
}

void pw_study_at_least(pw_study *study, const char *what, double value, double limit)
{
    judge(study, what, value, ">=", limit, value >= limit);
}

void pw_study_note(const char *what, double value)
{
    printf("  %-58s %8.4g\n", what, value);
}
