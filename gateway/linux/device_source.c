#include "gateway/linux/device_source.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gateway/linux/device_link.h"
#include "gateway/relay/monitor_log.h"
#include "gateway/relay/wave_queue.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/text.h"

enum {
    MOST_FRAMES_PER_STEP = 64, /* as for a local board */
    /* A new wave needs a new stream, and the first ones may come one by one. */
    NEW_WAVES_INTERVAL_MS = 2000,
    /* Not every message of a monitor in its demo mode says so. */
    DEMO_HOLDS_MS = 15000,
    /* An hour or more of any monitor, and no danger to the spool's disk. */
    MOST_CAPTURE_BYTES = 100 << 20,
};

static const pw_channel STATUS_CHANNEL = {.name = "monitor_status",
                                          .role = PW_ROLE_MONITOR_STATUS,
                                          .qualifier = NAN,
                                          .rate_hz = PW_FRAMES_PER_S,
                                          .scale = 1};

typedef struct {
    pw_sample_source source;
    pw_device_reader reader;
    pw_device_link *link;
    pw_monitor_identity identity;
    bool simulated;
    int capture; /* -1 if none is being made */

    pw_monitor_log log;
    pw_wave_queue waves;
    double frame_end_ms; /* of the next frame, on the monotonic clock; 0 before the first step */

    /* The stream. */
    bool must_begin;
    bool demo;
    int64_t demo_until_ms;
    size_t wave_count;
    int64_t new_waves_due_ms;
} device_source;

/* What the monitor says */

static void on_message(void *context, const pw_device_message *message)
{
    device_source *self = context;
    int64_t now_ms = pw_monotonic_ms();
    pw_monitor_log_message(&self->log, now_ms);
    self->demo_until_ms = message->demo ? now_ms + DEMO_HOLDS_MS : self->demo_until_ms;
    bool demo = now_ms < self->demo_until_ms;
    self->must_begin |= demo != self->demo;
    self->demo = demo;
}

static void on_observation(void *context, const pw_device_message *message,
                           const pw_device_observation *observation)
{
    device_source *self = context;
    pw_monitor_log_observation(&self->log, message, observation);
}

static void on_wave(void *context, const pw_device_message *message, const pw_device_wave *wave)
{
    (void)message;
    device_source *self = context;
    int64_t now_ms = self->log.heard_ms;
    double left_ms = self->frame_end_ms != 0 ? self->frame_end_ms - (double)now_ms : PW_FRAME_MS;
    double stream_ms =
        (double)(self->waves.next_sequence + 1) * PW_FRAME_MS - fmin(left_ms, PW_FRAME_MS);
    pw_monitor_log_wave(&self->log);
    pw_wave_outcome outcome = pw_wave_queue_add(&self->waves, wave, stream_ms);
    self->must_begin |= outcome == PW_WAVE_NEW_RATE;
    if (outcome == PW_WAVE_TOO_EARLY) {
        pw_monitor_log_fault(&self->log, "waves came faster than their rate, and some are lost",
                             now_ms);
    }
}

static void on_alarm(void *context, const pw_device_message *message, const pw_device_alarm *alarm)
{
    (void)message;
    device_source *self = context;
    pw_monitor_log_alarm(&self->log, alarm);
}

/* Another bed's trouble explains nothing here while our own monitor is heard. */
static void on_fault(void *context, const char *text, bool own)
{
    device_source *self = context;
    int64_t now_ms = pw_monotonic_ms();
    if (own || !pw_monitor_log_is_heard(&self->log, now_ms)) {
        pw_monitor_log_fault(&self->log, text, now_ms);
    }
}

static void on_broken(void *context)
{
    device_source *self = context;
    pw_monitor_log_break(&self->log);
}

static void on_bytes(void *context, const uint8_t *bytes, size_t size)
{
    device_source *self = context;
    if (self->capture >= 0 && (write(self->capture, bytes, size) != (ssize_t)size ||
                               lseek(self->capture, 0, SEEK_CUR) >= MOST_CAPTURE_BYTES)) {
        pw_log(PW_LOG_WARNING, "%s: the capture is full, and has ended", self->identity.link);
        close(self->capture);
        self->capture = -1;
    }
}

/* Frames */

/* The frames' numbers run on, so that the samples which are waiting keep their places. */
static void begin_stream(device_source *self, pw_uplink *uplink, int64_t now_ms)
{
    pw_descriptor descriptor = {
        .boot_id = pw_uplink_new_boot_id(),
        .layout = {.count = self->waves.count + 1, .spo2_curve = pw_spo2_default_curve},
        .simulated = self->demo || self->simulated,
        .monitor = self->identity,
    };
    for (size_t i = 0; i < self->waves.count; i++) {
        descriptor.layout.channels[i] = self->waves.waves[i].channel;
    }
    descriptor.layout.channels[self->waves.count] = STATUS_CHANNEL;
    pw_uplink_begin(uplink, &descriptor, self->waves.next_sequence);
    self->must_begin = false;
    self->wave_count = self->waves.count;
    self->new_waves_due_ms = self->wave_count > 0 ? now_ms + NEW_WAVES_INTERVAL_MS : 0;
}

static void send_frame(device_source *self, pw_uplink *uplink)
{
    int64_t ended_ms = llround(self->frame_end_ms);
    int32_t samples[PW_MAX_QUEUED_WAVES][PW_MAX_FRAME_SAMPLES];
    pw_frame frame = {.sequence = pw_wave_queue_take(&self->waves, samples)};
    for (size_t i = 0; i < self->wave_count; i++) {
        frame.samples[i] = samples[i];
    }
    pw_monitor_report report;
    pw_monitor_log_report(&self->log, ended_ms, (frame.sequence + 1) % PW_FRAMES_PER_S == 0,
                          &report);
    report.wave_delay_ms = self->waves.delay_ms;
    const int32_t status = (int32_t)report.state;
    frame.samples[self->wave_count] = &status;
    pw_uplink_put_with_report(uplink, &frame, &report, ended_ms);
    self->frame_end_ms += PW_FRAME_MS - self->waves.haste_ms;
}

static int64_t step(pw_sample_source *source, pw_uplink *uplink)
{
    device_source *self = PW_CONTAINER_OF(source, device_source, source);
    int64_t now_ms = pw_monotonic_ms();
    int64_t poll_due_ms = pw_device_link_poll(self->link, now_ms);
    if (self->frame_end_ms == 0) {
        self->frame_end_ms = (double)now_ms + PW_FRAME_MS;
    }
    if (self->must_begin ||
        (self->waves.count > self->wave_count && now_ms >= self->new_waves_due_ms)) {
        begin_stream(self, uplink, now_ms);
    }
    for (int i = 0; i < MOST_FRAMES_PER_STEP && self->frame_end_ms <= (double)now_ms; i++) {
        send_frame(self, uplink);
    }
    return poll_due_ms;
}

static void obey(pw_sample_source *source, pw_uplink *uplink, const pw_command *command)
{
    (void)source;
    pw_uplink_reply(uplink, &(pw_reply){.id = command->id, .status = PW_REPLY_UNSUPPORTED});
}

/* Opening and closing */

static void close_source(pw_sample_source *source)
{
    device_source *self = PW_CONTAINER_OF(source, device_source, source);
    if (self->link != NULL) {
        pw_device_link_leave(self->link, &self->reader);
    }
    if (self->capture >= 0) {
        close(self->capture);
    }
    pw_wave_queue_free(&self->waves);
    free(self);
}

/* Only its owner may read it, since a monitor may send the patient's name. */
static bool open_capture(device_source *self, const char *path, pw_error *error)
{
    self->capture =
        path[0] != '\0' ? open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600) : -1;
    return path[0] == '\0' || self->capture >= 0 ||
           PW_FAIL(error, "cannot write [device] capture %s: %s", path, strerror(errno));
}

pw_sample_source *pw_device_source_open(const pw_gateway_config *config, pw_error *error)
{
    pw_endpoint endpoint;
    if (!pw_endpoint_from_settings(&config->device, &endpoint, error)) {
        return NULL;
    }
    int64_t now_ms = pw_monotonic_ms();
    device_source *self = pw_allocate(sizeof *self);
    self->source = (pw_sample_source){.step = step, .obey = obey, .close = close_source};
    self->reader = (pw_device_reader){
        .sink = {self, on_message, on_observation, on_wave, on_alarm, NULL, NULL},
        .fault = on_fault,
        .broken = on_broken,
        .bytes = on_bytes,
    };
    pw_text_copy(self->reader.bed, sizeof self->reader.bed, config->device.bed);
    pw_text_copy(self->identity.make, sizeof self->identity.make, endpoint.driver->label);
    pw_text_copy(self->identity.link, sizeof self->identity.link, endpoint.address);
    pw_monitor_log_init(&self->log, endpoint.driver->period_ms, now_ms);
    self->simulated = config->device.simulated;
    self->must_begin = true;
    if (open_capture(self, config->device.capture, error)) {
        self->link = pw_device_link_join(&endpoint, &self->reader, error);
    }
    if (self->link == NULL) {
        close_source(&self->source);
        return NULL;
    }
    return &self->source;
}
