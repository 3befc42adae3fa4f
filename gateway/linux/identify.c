#include "gateway/linux/identify.h"

#include <unistd.h>

#include "gateway/linux/device_link.h"
#include "gateway/relay/monitor_log.h"
#include "support/clock.h"
#include "support/text.h"

enum {
    TRIAL_MS = 5000, /* two reports of the slowest oximeter */
    /* Noise passes for a message now and then where there is no checksum, but not for long. */
    LEAST_MESSAGES = 2,
    MESSAGES_PER_FAULT = 4,
    LEAST_TRIAL_MS = 1500,
};

typedef struct {
    pw_monitor_log log;
    size_t bytes;
    size_t messages;
    size_t faults;
    bool has_waves;
} trial;

static void on_message(void *context, const pw_device_message *message)
{
    (void)message;
    trial *self = context;
    self->messages++;
    pw_monitor_log_message(&self->log, pw_monotonic_ms());
}

static void on_observation(void *context, const pw_device_message *message,
                           const pw_device_observation *observation)
{
    pw_monitor_log_observation(&((trial *)context)->log, message, observation);
}

static void on_wave(void *context, const pw_device_message *message, const pw_device_wave *wave)
{
    (void)message;
    (void)wave;
    ((trial *)context)->has_waves = true;
}

static void on_alarm(void *context, const pw_device_message *message, const pw_device_alarm *alarm)
{
    (void)message;
    pw_monitor_log_alarm(&((trial *)context)->log, alarm);
}

static void on_fault(void *context, const char *text, bool own)
{
    (void)own;
    trial *self = context;
    self->faults++;
    pw_monitor_log_fault(&self->log, text, pw_monotonic_ms());
}

static void on_broken(void *context)
{
    pw_monitor_log_break(&((trial *)context)->log);
}

static void on_bytes(void *context, const uint8_t *bytes, size_t size)
{
    (void)bytes;
    ((trial *)context)->bytes += size;
}

static bool is_convincing(const trial *self)
{
    return self->messages >= LEAST_MESSAGES &&
           self->faults <= self->messages / MESSAGES_PER_FAULT &&
           (self->log.value_count > 0 || self->has_waves);
}

static bool run_trial(const pw_endpoint *endpoint, trial *self, pw_error *error)
{
    /* A link would only try again, and this must say why a port cannot be used. */
    int descriptor = pw_endpoint_open(endpoint, error);
    if (descriptor < 0) {
        return false;
    }
    close(descriptor);
    int64_t began_ms = pw_monotonic_ms();
    *self = (trial){0};
    pw_monitor_log_init(&self->log, endpoint->driver->period_ms, began_ms);
    pw_device_reader reader = {
        .sink = {self, on_message, on_observation, on_wave, on_alarm, NULL, NULL},
        .fault = on_fault,
        .broken = on_broken,
        .bytes = on_bytes,
    };
    pw_device_link *link = pw_device_link_join(endpoint, &reader, error);
    if (link == NULL) {
        return false;
    }
    for (int64_t ms = 0; ms < (is_convincing(self) ? LEAST_TRIAL_MS : TRIAL_MS);
         ms = pw_monotonic_ms() - began_ms) {
        pw_device_link_poll(link, began_ms + ms);
        pw_sleep_ms(PW_DEVICE_POLL_MS);
    }
    pw_device_link_leave(link, &reader);
    return true;
}

static void describe(const pw_endpoint *endpoint, const trial *self, FILE *out)
{
    fprintf(out, "\nThis is %s.%s\n", endpoint->driver->label,
            self->has_waves ? " It sends waves." : "");
    for (size_t i = 0; i < self->log.value_count; i++) {
        const pw_device_observation *said = &self->log.values[i].said;
        if (said->has_value) {
            fprintf(out, "  %s: %g %s\n", said->label, said->value, said->unit);
        } else if (said->reason != PW_REASON_NO_SENSOR) {
            fprintf(out, "  %s: %s\n", said->label, pw_reasons[said->reason].label);
        }
    }
    fprintf(out,
            "\nPut this in gateway.conf:\n\n[source]\nkind = device\n\n"
            "[device]\ndriver = %s\naddress = %s\nbaud = %d\nparity = %s\n",
            endpoint->driver->name, endpoint->address, endpoint->serial.baud,
            pw_parity_names[endpoint->serial.parity]);
}

bool pw_identify_device(const char *path, FILE *out, pw_error *error)
{
    pw_endpoint endpoint = {.transport = PW_TRANSPORT_SERIAL};
    pw_text_copy(endpoint.address, sizeof endpoint.address, path);
    size_t bytes = 0;
    for (size_t i = 0; i < 2 * pw_driver_count; i++) {
        bool is_usual = i < pw_driver_count;
        const pw_driver *driver = endpoint.driver = &pw_drivers[is_usual ? i : i - pw_driver_count];
        endpoint.serial = is_usual ? driver->serial : driver->other_serial;
        if (!pw_driver_has_transport(driver, PW_TRANSPORT_SERIAL) || endpoint.serial.baud == 0) {
            continue;
        }
        trial heard;
        if (!run_trial(&endpoint, &heard, error)) {
            return false;
        }
        fprintf(out, "As %s at %d baud, parity %s: %zu bytes, %zu messages, %zu faults.\n",
                driver->name, endpoint.serial.baud, pw_parity_names[endpoint.serial.parity],
                heard.bytes, heard.messages, heard.faults);
        fflush(out);
        if (is_convincing(&heard)) {
            describe(&endpoint, &heard, out);
            return true;
        }
        bytes += heard.bytes;
    }
    return bytes > 0 ? PW_FAIL(error,
                               "no driver understands %s; check the device's baud rate and "
                               "output format against docs/devices.md",
                               path)
                     : PW_FAIL(error,
                               "nothing comes from %s; check that the device is on, its "
                               "output enabled, and whether it needs a null-modem cable",
                               path);
}
