/*
 * Contec's protocol over USB HID. A report holds a few packets, and zeros after them. Only a
 * packet's first byte has bit 7, and its last is the sum of the others modulo 128.
 */
#include <math.h>

#include "proto/devices/bytes.h"
#include "proto/devices/oximeter.h"

enum {
    REPORT_SIZE = 64,
    RATE_HZ = 60,
    PERIOD_MS = 1000,

    LIVE_DATA = 0xEB,
    WAVE = 0x00,
    WAVE_SIZE = 6,
    NUMBERS = 0x01,
    NUMBERS_SIZE = 8,

    FINGER_OUT_PLETH = 0x40,
    FINGER_OUT_BAR = 0x60,
    PULSE_HIGH_BIT = 1 << 1,
    NONE = 0x7F,

    REQUEST = 0x9B,
    STILL_HERE = 0x9A,
    STOP = 0x7F,
    START_AGAIN_MS = 2000,
    STILL_HERE_MS = 4000, /* it must be told every 5 s */
};

typedef struct {
    uint8_t packet[NUMBERS_SIZE];
    size_t size;
    pw_oximeter_stream stream;
    pw_repeat start;
    pw_repeat still_here;
    bool finger_out;
    int64_t next_numbers_ms;
} contec_hid_link;

static void read_numbers(pw_decoder *decoder, contec_hid_link *link)
{
    const uint8_t *packet = link->packet;
    int pulse = packet[3] | (packet[2] & PULSE_HIGH_BIT ? 0x80 : 0);
    /* The scale of its perfusion index is not known, so that is left out. */
    pw_oximeter_numbers numbers = {
        .spo2 = packet[4] == NONE ? NAN : (double)packet[4],
        .pulse_rate =
            pulse == 0xFF || (packet[3] == NONE && packet[4] == NONE) ? NAN : (double)pulse};
    if (link->finger_out) {
        pw_oximeter_withhold(&numbers, PW_REASON_PROBE_OFF);
    }
    /* Numbers come each second, but samples a little slower than stated. A capture has no other
     * clock, so its numbers keep their own count. */
    int64_t time_ms = pw_oximeter_time_ms(&link->stream);
    if (decoder->transport == PW_TRANSPORT_CAPTURE) {
        time_ms = time_ms > link->next_numbers_ms + PERIOD_MS ? time_ms : link->next_numbers_ms;
        link->next_numbers_ms = time_ms + PERIOD_MS;
    }
    pw_decoder_begin(decoder, time_ms, false);
    pw_oximeter_report(decoder, &numbers);
}

static void read_wave(pw_decoder *decoder, contec_hid_link *link)
{
    bool was_out = link->finger_out;
    link->finger_out = link->packet[3] == FINGER_OUT_PLETH && link->packet[4] == FINGER_OUT_BAR;
    pw_oximeter_add_sample(decoder, &link->stream,
                           link->finger_out ? PW_SAMPLE_MISSING : link->packet[3]);
    /* The device may switch itself off before its next numbers. */
    if (link->finger_out && !was_out && decoder->transport != PW_TRANSPORT_CAPTURE) {
        pw_decoder_begin(decoder, pw_oximeter_time_ms(&link->stream), false);
        pw_oximeter_report(decoder,
                           &(pw_oximeter_numbers){.withheld = true, .reason = PW_REASON_PROBE_OFF});
    }
}

static void read_packet(pw_decoder *decoder, contec_hid_link *link)
{
    bool is_wave = link->packet[1] == WAVE;
    if ((pw_bytes_sum(link->packet, link->size - 1) & 0x7F) != link->packet[link->size - 1]) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_CHECKSUM, "a packet has a wrong checksum");
        pw_oximeter_skip(decoder, &link->stream, is_wave && link->stream.index > 0);
        return;
    }
    pw_repeat_postpone(&link->start, decoder);
    if (is_wave) {
        read_wave(decoder, link);
    } else {
        read_numbers(decoder, link);
    }
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    contec_hid_link *link = decoder->state;
    link->stream.rate_hz = RATE_HZ;
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] & 0x80 || (link->size == 1 && bytes[i] > NUMBERS)) {
            link->size = 0;
        }
        if (link->size == 0 && bytes[i] != LIVE_DATA) {
            continue;
        }
        link->packet[link->size++] = bytes[i];
        if (link->size == (link->packet[1] == WAVE ? WAVE_SIZE : NUMBERS_SIZE)) {
            read_packet(decoder, link);
            link->size = 0;
        }
    }
}

static void request(pw_decoder *decoder, uint8_t what)
{
    const uint8_t report[REPORT_SIZE] = {REQUEST, what, (REQUEST + what) & 0x7F};
    pw_decoder_send(decoder, report, sizeof report);
}

static void tick(pw_decoder *decoder)
{
    static const uint8_t STILL_HERE_REPORT[REPORT_SIZE] = {STILL_HERE, STILL_HERE & 0x7F};
    contec_hid_link *link = decoder->state;
    if (pw_repeat_take(&link->start, decoder, START_AGAIN_MS)) {
        request(decoder, WAVE);
        request(decoder, NUMBERS);
        pw_repeat_postpone(&link->still_here, decoder);
    } else if (pw_repeat_take(&link->still_here, decoder, STILL_HERE_MS)) {
        pw_decoder_send(decoder, STILL_HERE_REPORT, sizeof STILL_HERE_REPORT);
    }
}

static void stop(pw_decoder *decoder)
{
    contec_hid_link *link = decoder->state;
    pw_oximeter_flush(decoder, &link->stream);
    request(decoder, STOP);
}

const pw_protocol pw_contec_hid_protocol = {
    .state_size = sizeof(contec_hid_link),
    .longest_message = REPORT_SIZE * (size_t)RATE_HZ,
    .feed = feed,
    .tick = tick,
    .stop = stop,
};
