#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "algorithms/public/pulseward.h"
#include "tests/unit/library/pulse.h"
#include "tests/unit/unit.h"

enum {
    LIGHT_COUNT = 9010,
    PRESSURE_COUNT = 5631
};

static const pulseward_channel CHANNELS[] = {{"red", 100, 0}, {"ir", 100, 0}, {"abp", 62.5, 0}};
static const size_t TOTALS[] = {LIGHT_COUNT, LIGHT_COUNT, PRESSURE_COUNT};
static float signals[3][LIGHT_COUNT];
static const float *const BLOCKS[] = {signals[0], signals[1], signals[2]};

static void log_readings(void *log, double time_s, const pulseward_reading *readings, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        fprintf(log, "%g %s %g %a\n", time_s, readings[i].metric, readings[i].rounded,
                readings[i].value);
    }
}

static void log_beat(void *log, const pulseward_beat *beat)
{
    fprintf(log, "beat %a\n", beat->time_s);
}

static void log_alarm(void *log, const pulseward_alarm *alarm)
{
    fprintf(log, "%s %s %g\n", isnan(alarm->end_s) ? "began" : "ended", alarm->name,
            alarm->active_s);
}

static void log_episode(void *log, const pulseward_alarm *alarm)
{
    fprintf(log, "episode %s %u to %g\n", alarm->name, alarm->runs, alarm->end_s);
}

static pulseward_monitor *create(pulseward_listener listener)
{
    fill_with_light(signals[0], signals[1], LIGHT_COUNT, 100);
    fill_with_pulse(signals[2], PRESSURE_COUNT, 62.5, 80, 40);
    pulseward_config config = {.channels = CHANNELS, .channel_count = 3, .listener = listener};
    pulseward_monitor *monitor = NULL;
    assert_int_equal(pulseward_monitor_create(&config, &monitor, NULL), PULSEWARD_OK);
    return monitor;
}

/* Each channel gets its own random lengths, below `longest`; with 0, all goes in one block. */
static char *play(size_t longest)
{
    char *text = NULL;
    size_t size = 0;
    FILE *log = open_memstream(&text, &size);
    pulseward_monitor *monitor =
        create((pulseward_listener){log, log_readings, log_beat, log_alarm, log_episode});
    assert_int_equal(pulseward_monitor_set_limits(monitor, "spo2", 98, NAN, NULL), PULSEWARD_OK);
    unsigned seed = 1;
    size_t done[3] = {0};
    while (memcmp(done, TOTALS, sizeof done) != 0) {
        const float *blocks[3];
        size_t counts[3];
        for (size_t c = 0; c < 3; c++) {
            size_t wanted = longest > 0 ? (size_t)rand_r(&seed) % longest : SIZE_MAX;
            counts[c] = wanted < TOTALS[c] - done[c] ? wanted : TOTALS[c] - done[c];
            blocks[c] = signals[c] + done[c];
            done[c] += counts[c];
        }
        assert_int_equal(pulseward_monitor_push(monitor, blocks, counts, NULL), PULSEWARD_OK);
    }
    assert_int_equal(pulseward_monitor_finish(monitor, NULL), PULSEWARD_OK);
    pulseward_monitor_destroy(monitor);
    fclose(log);
    return text;
}

static void results_do_not_depend_on_the_blocks(void **state)
{
    (void)state;
    char *whole = play(0);
    const char *expected[] = {
        "90 spo2 96 ",        "90 pulse_rate 72 ", "90 art_sys 120 ",           "beat ",
        "began spo2_low 0\n", "ended spo2_low",    "episode spo2_low 1 to 90\n"};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        assert_non_null(strstr(whole, expected[i]));
    }
    for (size_t longest = 2; longest < 2000; longest *= 5) {
        char *in_blocks = play(longest);
        assert_true(strcmp(in_blocks, whole) == 0);
        free(in_blocks);
    }
    free(whole);
}

static void a_bad_config_is_refused_with_its_cause(void **state)
{
    (void)state;
    const struct {
        pulseward_config config;
        pulseward_status status;
        const char *cause;
    } cases[] = {
        {{.channels = NULL}, PULSEWARD_BAD_ARGUMENT, "1 to 16"},
        {{.channels = CHANNELS, .channel_count = 17}, PULSEWARD_BAD_ARGUMENT, "1 to 16"},
        {{&(pulseward_channel){NULL, 100, 0}, .channel_count = 1}, PULSEWARD_BAD_ARGUMENT, "role"},
        {{&(pulseward_channel){"x", 100, 0}, .channel_count = 1}, PULSEWARD_BAD_ARGUMENT, "\"x\""},
        {{&(pulseward_channel){"ir", NAN, 0}, .channel_count = 1}, PULSEWARD_BAD_ARGUMENT, "rate"},
        {{&(pulseward_channel){"ecg", 5, 0}, .channel_count = 1},
         PULSEWARD_NOTHING_TO_MEASURE,
         "rates"},
        {{CHANNELS, 2, .profile = "horse"}, PULSEWARD_BAD_ARGUMENT, "horse"},
        {{CHANNELS, 2, .spo2_curve = (double[3]){0}}, PULSEWARD_BAD_ARGUMENT, "curve"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pulseward_monitor *monitor = NULL;
        pulseward_error error;
        assert_int_equal(pulseward_monitor_create(&cases[i].config, &monitor, &error),
                         cases[i].status);
        assert_null(monitor);
        assert_non_null(strstr(error.message, cases[i].cause));
    }
}

static void a_bad_call_changes_nothing(void **state)
{
    (void)state;
    pulseward_monitor *monitor = create((pulseward_listener){0});
    assert_int_equal(pulseward_monitor_push(monitor, BLOCKS, (size_t[]){7000, 7000, 0}, NULL),
                     PULSEWARD_OUT_OF_STEP);
    assert_int_equal(pulseward_monitor_push(monitor, BLOCKS, (size_t[]){SIZE_MAX, 0, 0}, NULL),
                     PULSEWARD_BAD_ARGUMENT);
    assert_int_equal(pulseward_monitor_push(monitor, (const float *[3]){0}, TOTALS, NULL),
                     PULSEWARD_BAD_ARGUMENT);
    assert_int_equal(pulseward_monitor_push(NULL, BLOCKS, TOTALS, NULL), PULSEWARD_BAD_ARGUMENT);
    assert_int_equal(pulseward_monitor_set_limits(monitor, "spo2", 95, 90, NULL),
                     PULSEWARD_BAD_ARGUMENT);
    assert_int_equal(pulseward_monitor_calibrate(monitor, 0, 80, 120, NULL),
                     PULSEWARD_BAD_ARGUMENT);

    size_t count = 0;
    const pulseward_reading *spo2 = pulseward_monitor_readings(monitor, &count);
    assert_string_equal(spo2->reason, "no_data");
    assert_int_equal(pulseward_monitor_push(monitor, BLOCKS, TOTALS, NULL), PULSEWARD_OK);
    assert_near(pulseward_monitor_readings(monitor, &count)->value, 96, 0.5);
    assert_int_equal(pulseward_monitor_finish(monitor, NULL), PULSEWARD_OK);
    assert_int_equal(pulseward_monitor_push(monitor, BLOCKS, TOTALS, NULL), PULSEWARD_WRONG_STATE);
    pulseward_monitor_destroy(monitor);
}

typedef struct {
    pulseward_monitor *monitor;
    pulseward_status status;
} reentry;

static void push_again(void *context, const pulseward_beat *beat)
{
    (void)beat;
    reentry *attempt = context;
    attempt->status = pulseward_monitor_push(attempt->monitor, BLOCKS, TOTALS, NULL);
}

static void a_listener_cannot_push(void **state)
{
    (void)state;
    reentry attempt = {0};
    attempt.monitor = create((pulseward_listener){.context = &attempt, .on_beat = push_again});
    assert_int_equal(pulseward_monitor_push(attempt.monitor, BLOCKS, TOTALS, NULL), PULSEWARD_OK);
    assert_int_equal(attempt.status, PULSEWARD_WRONG_STATE);
    pulseward_monitor_destroy(attempt.monitor);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_do_not_depend_on_the_blocks),
        cmocka_unit_test(a_bad_config_is_refused_with_its_cause),
        cmocka_unit_test(a_bad_call_changes_nothing),
        cmocka_unit_test(a_listener_cannot_push),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
