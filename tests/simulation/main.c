/* Runs random days of a ward under the oracle, or tells the story of one. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/log.h"
#include "tests/simulation/day.h"

static const char USAGE[] = "usage: simulate-ward --days COUNT [--from SEED]\n"
                            "       simulate-ward --replay SEED\n";

/* The linker takes this in place of the library's, which would print lines for each takeover. */
void pw_log(pw_log_level level, const char *format, ...)
{
    (void)level, (void)format;
}

static bool read_option(char **argv, const char *name, uint64_t *value)
{
    if (strcmp(argv[0], name) != 0 || argv[1][0] < '0' || argv[1][0] > '9') {
        return false;
    }
    char *end = NULL;
    *value = strtoull(argv[1], &end, 10);
    return *end == '\0';
}

static int run_days(uint64_t first_seed, uint64_t count)
{
    sim_day_result total = {0};
    uint64_t failures = 0;
    for (uint64_t seed = first_seed; seed - first_seed < count; seed++) {
        sim_day_result day = sim_run_day(seed, false);
        total.event_count += day.event_count;
        total.step_count += day.step_count;
        total.alarm_count += day.alarm_count;
        if (day.broken != NULL) {
            if (failures++ == 0) {
                sim_run_day(seed, true);
            }
            printf("seed %" PRIu64 " breaks \"%s\"\n", seed, day.broken);
        }
    }
    printf("%" PRIu64 " of %" PRIu64
           " ward-days failed, with %zu events, %zu steps and %zu alarms\n",
           failures, count, total.event_count, total.step_count, total.alarm_count);
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    uint64_t seed = 1;
    uint64_t count = 0;
    if (argc == 3 && read_option(argv + 1, "--replay", &seed)) {
        return sim_run_day(seed, true).broken == NULL ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    if ((argc == 3 || (argc == 5 && read_option(argv + 3, "--from", &seed))) &&
        read_option(argv + 1, "--days", &count)) {
        return run_days(seed, count);
    }
    fputs(USAGE, stderr);
    return 2;
}
