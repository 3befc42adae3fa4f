/*
 * Reads lines of "red infrared" at 100 Hz, and prints SpO2 each second and each alarm as it comes.
 *
 *     cc monitor.c $(pkg-config --cflags --libs pulseward) -o monitor
 */
#include <math.h>
#include <pulseward.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_spo2(void *context, double time_s, const pulseward_reading *readings,
                       size_t count)
{
    (void)context;
    for (const pulseward_reading *reading = readings; reading < readings + count; reading++) {
        if (strcmp(reading->metric, "spo2") != 0) {
            continue;
        }
        if (reading->reason == NULL) {
            printf("%.0f s: SpO2 %g\n", time_s, reading->rounded);
        } else {
            printf("%.0f s: no SpO2 (%s)\n", time_s, reading->reason);
        }
    }
}

static void print_alarm(void *context, const pulseward_alarm *alarm)
{
    (void)context;
    printf("%s: %s\n", alarm->name, isnan(alarm->end_s) ? alarm->priority : "ended");
}

int main(void)
{
    const pulseward_channel channels[] = {{.role = "red", .rate_hz = 100},
                                          {.role = "ir", .rate_hz = 100}};
    const pulseward_config config = {
        .channels = channels,
        .channel_count = 2,
        .listener = {.on_readings = print_spo2, .on_alarm = print_alarm},
    };
    pulseward_monitor *monitor = NULL;
    pulseward_error error;
    pulseward_status status = pulseward_monitor_create(&config, &monitor, &error);

    char line[80];
    while (status == PULSEWARD_OK && fgets(line, sizeof line, stdin) != NULL) {
        char *rest = NULL;
        float red = strtof(line, &rest);
        float ir = strtof(rest, NULL);
        const float *samples[] = {&red, &ir};
        const size_t counts[] = {1, 1};
        status = pulseward_monitor_push(monitor, samples, counts, &error);
    }
    if (status == PULSEWARD_OK) {
        status = pulseward_monitor_finish(monitor, &error);
    }
    pulseward_monitor_destroy(monitor);
    if (status != PULSEWARD_OK) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
