#include "server/analyze/capture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "support/text.h"

enum {
    LARGEST_CAPTURE_MIB = 512, /* three days of a monitor with every wave */
    READ_SIZE = 4096,
    /* Messages overtake each other by less than this. A clock that goes back further was set. */
    LONGEST_OVERTAKING_MS = 10 * 1000,
    AFTER_STEP_MS = 1000,
};

typedef enum {
    NUMBERS_CLOCK,
    WAVES_CLOCK,
    CLOCK_COUNT
} capture_clock;

typedef struct {
    pw_capture *capture;
    const pw_warner *warner;
    bool has_bed;
    char bed[PW_DEVICE_BED_SIZE];
    char other_bed[PW_DEVICE_BED_SIZE];
    bool has_other_bed;
    bool demo;
    bool is_full;
    bool started;
    bool dated;
    int64_t shift_ms;
    int64_t latest_ms[CLOCK_COUNT];
    unsigned step_count;
    unsigned fault_counts[PW_DEVICE_FAULT_COUNT];
} capture_reader;

static bool is_chosen_bed(capture_reader *reader, const pw_device_message *message)
{
    if (!reader->has_bed) {
        reader->has_bed = pw_text_copy(reader->bed, sizeof reader->bed, message->bed);
    }
    if (strcmp(reader->bed, message->bed) != 0) {
        reader->has_other_bed =
            pw_text_copy(reader->other_bed, sizeof reader->other_bed, message->bed);
        return false;
    }
    reader->demo |= message->demo;
    return true;
}

/* A device that counts its packets may count numbers and waves apart, so each has its own past. */
static int64_t place_message(capture_reader *reader, const pw_device_message *message,
                             capture_clock clock)
{
    pw_capture *capture = reader->capture;
    int64_t time_ms = message->time_ms + reader->shift_ms;
    if (!reader->started) {
        reader->started = true;
        reader->dated = message->dated;
        capture->start_ms = capture->end_ms = time_ms;
        reader->latest_ms[NUMBERS_CLOCK] = reader->latest_ms[WAVES_CLOCK] = time_ms;
    }
    if (time_ms < reader->latest_ms[clock] - LONGEST_OVERTAKING_MS ||
        time_ms > capture->end_ms + (int64_t)PW_LONGEST_GAP_S * 1000) {
        pw_warn_sparingly(reader->warner, &reader->step_count,
                          "the device's clock jumps by %.0f s at %.0f s; carrying straight on",
                          (double)(time_ms - capture->end_ms) / 1000,
                          (double)(capture->end_ms - capture->start_ms) / 1000);
        reader->shift_ms += capture->end_ms + AFTER_STEP_MS - time_ms;
        time_ms = capture->end_ms + AFTER_STEP_MS;
    }
    reader->latest_ms[clock] = time_ms;
    capture->end_ms = time_ms > capture->end_ms ? time_ms : capture->end_ms;
    return time_ms;
}

/* NULL if there are too many. */
static pw_capture_parameter *find_parameter(pw_capture *capture,
                                            const pw_device_observation *observation)
{
    size_t i = 0;
    while (i < capture->parameter_count &&
           (strcmp(capture->parameters[i].code, observation->code) != 0 ||
            strcmp(capture->parameters[i].unit, observation->unit) != 0)) {
        i++;
    }
    if (i == PW_CAPTURE_MAX_PARAMETERS) {
        return NULL;
    }
    capture->parameter_count += i == capture->parameter_count;
    pw_capture_parameter *parameter = &capture->parameters[i];
    memcpy(parameter->code, observation->code, sizeof parameter->code);
    memcpy(parameter->label, observation->label, sizeof parameter->label);
    memcpy(parameter->unit, observation->unit, sizeof parameter->unit);
    parameter->had_value |= observation->has_value;
    return parameter;
}

static void take_observation(void *context, const pw_device_message *message,
                             const pw_device_observation *observation)
{
    capture_reader *reader = context;
    pw_capture *capture = reader->capture;
    if (!is_chosen_bed(reader, message)) {
        return;
    }
    pw_capture_value value = {.column = observation->metric,
                              .time_ms = place_message(reader, message, NUMBERS_CLOCK),
                              .value = observation->has_value ? observation->value : NAN,
                              .reason = observation->reason};
    value.stale_ms = observation->measured_ms + reader->shift_ms + observation->fresh_ms;
    if (observation->has_metric) {
        capture->reports[observation->metric] = true;
    } else {
        const pw_capture_parameter *parameter = find_parameter(capture, observation);
        if (parameter == NULL) {
            reader->is_full = true;
            return;
        }
        value.column = PW_METRIC_COUNT + (size_t)(parameter - capture->parameters);
    }
    pw_buffer_append(&capture->values, &value, sizeof value);
}

/* A wave whose rate or unit changes goes on as another. NULL if there are too many. */
static pw_capture_wave *find_wave(pw_capture *capture, const pw_device_wave *block)
{
    for (size_t i = 0; i < capture->wave_count; i++) {
        const pw_device_wave *latest = &capture->waves[i].latest;
        if (strcmp(latest->code, block->code) == 0 && strcmp(latest->unit, block->unit) == 0 &&
            latest->channel.rate_hz == block->channel.rate_hz) {
            return &capture->waves[i];
        }
    }
    return capture->wave_count < PW_CAPTURE_MAX_WAVES ? &capture->waves[capture->wave_count++]
                                                      : NULL;
}

/* Blocks never overlap, so a clock that runs slower than the samples loses none of them. */
static void place_block(const pw_capture_wave *wave, const pw_device_wave *sent,
                        pw_capture_block *block)
{
    if (wave->blocks.size == 0) {
        return;
    }
    pw_capture_block last;
    memcpy(&last, wave->blocks.data + wave->blocks.size - sizeof last, sizeof last);
    size_t place = last.place + last.count;
    double step_ms = 1000 / sent->channel.rate_hz;
    double late_ms = block->wave_start_ms - (last.wave_start_ms + (double)place * step_ms);
    if (sent->gap || late_ms > sent->tolerance_ms) {
        place += (size_t)fmax(round(late_ms / step_ms), 1);
    }
    block->wave_start_ms = last.wave_start_ms;
    block->place = place;
}

static void take_wave(void *context, const pw_device_message *message, const pw_device_wave *sent)
{
    capture_reader *reader = context;
    pw_capture *capture = reader->capture;
    if (!is_chosen_bed(reader, message)) {
        return;
    }
    pw_capture_wave *wave = find_wave(capture, sent);
    if (wave == NULL) {
        reader->is_full = true;
        return;
    }
    double length_ms = (double)sent->count * 1000 / sent->channel.rate_hz;
    if (wave->blocks.size > 0 && sent->start_ms == wave->latest.start_ms &&
        sent->tolerance_ms < length_ms) {
        return; /* sent again, for want of an acknowledgement */
    }
    int64_t time_ms = place_message(reader, message, WAVES_CLOCK);
    double start_ms = sent->start_ms + (double)reader->shift_ms;
    if (fabs(start_ms - (double)time_ms) > PW_LONGEST_GAP_S * 1000.0) {
        start_ms = (double)time_ms - length_ms;
    }
    pw_capture_block block = {.wave_start_ms = start_ms,
                              .first = wave->samples.size / sizeof(int32_t),
                              .count = sent->count,
                              .scale = sent->channel.scale,
                              .offset = sent->channel.offset};
    place_block(wave, sent, &block);
    pw_buffer_append(&wave->blocks, &block, sizeof block);
    pw_buffer_append(&wave->samples, sent->samples, sent->count * sizeof(int32_t));
    wave->latest = *sent;
    wave->latest.samples = NULL;
    capture->start_ms = (int64_t)fmin((double)capture->start_ms, floor(block.wave_start_ms));
}

static void take_alarm(void *context, const pw_device_message *message, const pw_device_alarm *sent)
{
    capture_reader *reader = context;
    if (!is_chosen_bed(reader, message)) {
        return;
    }
    int64_t time_ms = place_message(reader, message, NUMBERS_CLOCK);
    pw_buffer *alarms = &reader->capture->alarms;
    pw_capture_alarm *all = (pw_capture_alarm *)(void *)alarms->data;
    for (size_t i = alarms->size / sizeof *all; i-- > 0;) {
        if (all[i].end_ms == INT64_MAX && strcmp(all[i].alarm.code, sent->code) == 0) {
            if (sent->state == PW_DEVICE_ALARM_ENDED) {
                all[i].end_ms = time_ms > all[i].start_ms ? time_ms : all[i].start_ms;
            } else if (sent->priority > all[i].alarm.priority) {
                all[i].alarm.priority = sent->priority;
            }
            return;
        }
    }
    if (sent->state != PW_DEVICE_ALARM_ENDED) {
        pw_capture_alarm alarm = {*sent, time_ms, INT64_MAX};
        pw_buffer_append(alarms, &alarm, sizeof alarm);
    }
}

static void take_fault(void *context, pw_device_fault fault, const char *text)
{
    capture_reader *reader = context;
    pw_warn_sparingly(reader->warner, &reader->fault_counts[fault], "%s", text);
}

static bool decode(capture_reader *reader, const pw_driver *driver, pw_input *input,
                   pw_error *error)
{
    pw_device_sink sink = {.context = reader,
                           .observation = take_observation,
                           .wave = take_wave,
                           .alarm = take_alarm,
                           .fault = take_fault};
    pw_decoder *decoder = pw_decoder_create(driver, PW_TRANSPORT_CAPTURE, &sink);
    uint8_t bytes[READ_SIZE];
    size_t count = sizeof bytes;
    bool ok = true;
    for (size_t total = 0; ok && count == sizeof bytes; total += count) {
        ok = (total >> 20 < LARGEST_CAPTURE_MIB ||
              PW_FAIL(error, "a capture can be at most %d MiB; split it", LARGEST_CAPTURE_MIB)) &&
             pw_input_read(input, bytes, sizeof bytes, &count, error);
        pw_decoder_feed(decoder, bytes, ok ? count : 0, 0);
    }
    pw_decoder_stop(decoder);
    pw_decoder_destroy(decoder);
    return ok;
}

static bool conclude(const capture_reader *reader, const pw_driver *driver, pw_error *error)
{
    if (!reader->started && reader->has_other_bed) {
        return PW_FAIL(error, "it has nothing for the bed \"%s\", but has for \"%s\"", reader->bed,
                       reader->other_bed);
    }
    if (!reader->started) {
        return PW_FAIL(
            error,
            "it holds no numbers, waves or alarms that the driver %s can read; check --device%s",
            driver->name,
            driver->serial.baud > 0 ? ", and the baud rate at which it was captured" : "");
    }
    if (reader->has_other_bed) {
        pw_warn(reader->warner,
                "this is the bed \"%s\"; choose another, such as \"%s\", with --bed", reader->bed,
                reader->other_bed);
    }
    if (reader->demo) {
        pw_warn(reader->warner, "the device was in demo mode, so its data are simulated");
    }
    if (reader->is_full) {
        pw_warn(reader->warner, "only the first %d parameters and %d waves are read",
                PW_CAPTURE_MAX_PARAMETERS, PW_CAPTURE_MAX_WAVES);
    }
    reader->capture->start_s = reader->dated ? (double)reader->capture->start_ms / 1000 : NAN;
    return true;
}

pw_capture *pw_capture_read(const char *path, const pw_driver *driver, const char *bed,
                            const pw_warner *warner, pw_error *error)
{
    capture_reader reader = {
        .capture = pw_allocate(sizeof(pw_capture)), .warner = warner, .has_bed = bed != NULL};
    pw_text_copy(reader.bed, sizeof reader.bed, bed != NULL ? bed : "");
    pw_input input = {0};
    bool ok = pw_input_open(&input, path, error) && decode(&reader, driver, &input, error) &&
              conclude(&reader, driver, error);
    pw_input_close(&input);
    if (!ok) {
        pw_error_prefix(error, "%s", warner->file);
        pw_capture_destroy(reader.capture);
        return NULL;
    }
    return reader.capture;
}

void pw_capture_destroy(pw_capture *capture)
{
    for (size_t i = 0; i < capture->wave_count; i++) {
        pw_buffer_free(&capture->waves[i].blocks);
        pw_buffer_free(&capture->waves[i].samples);
    }
    pw_buffer_free(&capture->values);
    pw_buffer_free(&capture->alarms);
    free(capture);
}
