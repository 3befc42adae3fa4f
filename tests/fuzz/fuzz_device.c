/* Bytes from the device that PW_FUZZED_DRIVER names. What comes out must be as driver.h says. */
#include <math.h>
#include <string.h>

#include "proto/devices/bytes.h"
#include "proto/devices/driver.h"
#include "support/utf8.h"
#include "tests/fuzz/fuzz.h"

enum {
    PIECE_SIZE = 61
};

static void check_observation(void *context, const pw_device_message *message,
                              const pw_device_observation *observation)
{
    (void)context;
    PW_FUZZ_REQUIRE(pw_utf8_is_printable(message->bed) && pw_utf8_is_printable(observation->code));
    PW_FUZZ_REQUIRE(pw_utf8_is_printable(observation->label) &&
                    pw_utf8_is_printable(observation->unit));
    PW_FUZZ_REQUIRE(isfinite(observation->value) && observation->fresh_ms > 0);
    PW_FUZZ_REQUIRE(observation->measured_ms <= message->time_ms);
    PW_FUZZ_REQUIRE(!observation->has_metric ||
                    observation->value <= pw_metrics[observation->metric].max);
}

static void check_wave(void *context, const pw_device_message *message, const pw_device_wave *wave)
{
    (void)context;
    (void)message;
    PW_FUZZ_REQUIRE(pw_utf8_is_printable(wave->code) && pw_utf8_is_printable(wave->channel.name));
    PW_FUZZ_REQUIRE(wave->count >= 1 && wave->count <= PW_DEVICE_MAX_BLOCK_SAMPLES);
    PW_FUZZ_REQUIRE(wave->channel.rate_hz >= 1 && wave->channel.rate_hz <= PW_MAX_RATE_HZ);
    PW_FUZZ_REQUIRE(isfinite(wave->start_ms) && isfinite(wave->channel.scale) &&
                    isfinite(wave->channel.offset));
}

static void check_alarm(void *context, const pw_device_message *message,
                        const pw_device_alarm *alarm)
{
    (void)context;
    (void)message;
    PW_FUZZ_REQUIRE(*alarm->code && pw_utf8_is_printable(alarm->code));
    PW_FUZZ_REQUIRE(*alarm->text && pw_utf8_is_printable(alarm->text));
    PW_FUZZ_REQUIRE(!alarm->has_kind || pw_alarm_exists(alarm->kind));
}

static void check_fault(void *context, pw_device_fault fault, const char *text)
{
    (void)context;
    PW_FUZZ_REQUIRE(fault < PW_DEVICE_FAULT_COUNT && pw_utf8_is_printable(text));
}

static void decode(pw_transport transport, const uint8_t *data, size_t size)
{
    static const pw_device_sink SINK = {.observation = check_observation,
                                        .wave = check_wave,
                                        .alarm = check_alarm,
                                        .fault = check_fault};
    pw_decoder *decoder = pw_decoder_create(pw_driver_find(PW_FUZZED_DRIVER), transport, &SINK);
    size_t piece = transport == PW_TRANSPORT_UDP ? size : PIECE_SIZE;
    for (size_t at = 0; at < size; at += piece) {
        int64_t now_ms = (int64_t)(at / piece) * PW_DECODER_TICK_MS;
        pw_decoder_tick(decoder, now_ms);
        pw_decoder_feed(decoder, data + at, size - at < piece ? size - at : piece, now_ms);
    }
    pw_decoder_stop(decoder);
    pw_decoder_destroy(decoder);
}

/* A fuzzer would seldom get past GE's length and checksum, so the input is also given them. */
static void decode_as_s5_record(const uint8_t *data, size_t size)
{
    uint8_t record[PW_STUFFED_MAX_FRAME];
    uint8_t frame[2 * sizeof record + 2];
    if (size >= 2 && size < sizeof record) {
        memcpy(record, data, size);
        record[0] = (uint8_t)size;
        record[1] = (uint8_t)(size >> 8);
        record[size] = pw_bytes_sum(record, size);
        decode(PW_TRANSPORT_SERIAL, frame,
               pw_stuffed_write((pw_frame_flags){0x7E, 0x7E}, record, size + 1, frame));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decode(PW_TRANSPORT_CAPTURE, data, size);
    decode(pw_driver_find(PW_FUZZED_DRIVER)->transport, data, size);
    if (strcmp(PW_FUZZED_DRIVER, "ge-s5") == 0) {
        decode_as_s5_record(data, size);
    }
    return 0;
}
