/*
 * Nonin's serial data formats 2, 7 and 8. In 2 and 7, 25 frames make a packet and each frame
 * brings one more byte of its numbers. Those "for display" stay for 10 s after the finger has
 * gone, so they are never used. Format 8 has only those, and so rests on its sensor alarm.
 */
#include <math.h>

#include "proto/devices/bytes.h"
#include "proto/devices/oximeter.h"
#include "proto/devices/packets.h"

enum {
    FRAME_SIZE = 5,
    RATE_HZ = 75,
    NUMBER_FRAMES = 3, /* the pulse's high and low bytes, and SpO2 */

    DISCONNECTED = 1 << 6,
    OUT_OF_TRACK = 1 << 4,
    SENSOR_ALARM = 1 << 3,
    FIRST_FRAME = 1 << 0,

    SHORT_SIZE = 4, /* format 8, once a second */
    SHORT_PERIOD_MS = 1000,
    SHORT_OUT_OF_TRACK = 1 << 5,
    SHORT_RESERVED = 0xD6, /* in its second status */

    NO_PULSE = 511,
    NO_SPO2 = 127,
    SELECT_AGAIN_MS = 4000, /* a 9560 listens for 5 s after it is connected */
};

typedef struct {
    pw_packet_finder finder;
    pw_oximeter_stream stream;
    pw_repeat selection;
    size_t frames_left; /* of the numbers that are being gathered */
    uint8_t numbers[NUMBER_FRAMES];
    int64_t short_count;
} nonin_link;

/* `bytes` are the pulse's high and low parts, and SpO2. */
static pw_oximeter_numbers read_numbers(const uint8_t *bytes)
{
    int pulse = (bytes[0] & 0x03) << 7 | (bytes[1] & 0x7F);
    int spo2 = bytes[2] & 0x7F;
    return (pw_oximeter_numbers){.spo2 = spo2 == NO_SPO2 ? NAN : (double)spo2,
                                 .pulse_rate = pulse == NO_PULSE ? NAN : (double)pulse};
}

static void read_frame(pw_decoder *decoder, uint8_t status, int32_t pleth, uint8_t extra,
                       size_t lost)
{
    nonin_link *link = decoder->state;
    link->stream.rate_hz = RATE_HZ;
    pw_repeat_postpone(&link->selection, decoder);
    pw_oximeter_skip(decoder, &link->stream, lost);
    if (status & FIRST_FRAME) {
        link->frames_left = NUMBER_FRAMES;
    } else if (lost > 0) {
        link->frames_left = 0;
    }
    if (link->frames_left > 0) {
        link->numbers[NUMBER_FRAMES - link->frames_left--] = extra;
        if (link->frames_left == 0) {
            pw_oximeter_numbers numbers = read_numbers(link->numbers);
            if (status & (DISCONNECTED | SENSOR_ALARM)) {
                pw_oximeter_withhold(&numbers, status & DISCONNECTED ? PW_REASON_NO_SENSOR
                                                                     : PW_REASON_PROBE_OFF);
            } else if (status & OUT_OF_TRACK) {
                pw_oximeter_withhold(&numbers, PW_REASON_POOR_SIGNAL);
            }
            pw_oximeter_offer(decoder, &link->stream, &numbers);
        }
    }
    pw_oximeter_add_sample(decoder, &link->stream,
                           status & (DISCONNECTED | SENSOR_ALARM) ? PW_SAMPLE_MISSING : pleth);
}

static bool is_format_2(const uint8_t *frame)
{
    return frame[0] == 0x01 && frame[1] & 0x80 && pw_bytes_sum(frame, FRAME_SIZE - 1) == frame[4];
}

static void read_format_2(pw_decoder *decoder, const uint8_t *frame, size_t lost)
{
    read_frame(decoder, frame[1], frame[2], frame[3], lost);
}

static bool is_format_7(const uint8_t *frame)
{
    return frame[0] & 0x80 && !(frame[3] & 0x80) && pw_bytes_sum(frame, FRAME_SIZE - 1) == frame[4];
}

static void read_format_7(pw_decoder *decoder, const uint8_t *frame, size_t lost)
{
    read_frame(decoder, frame[0], frame[1] << 8 | frame[2], frame[3], lost);
}

static bool is_format_8(const uint8_t *packet)
{
    return packet[0] & 0x80 && !(packet[1] & 0x80) && (packet[2] <= 100 || packet[2] == NO_SPO2) &&
           !(packet[3] & SHORT_RESERVED);
}

static void read_format_8(pw_decoder *decoder, const uint8_t *packet, size_t lost)
{
    nonin_link *link = decoder->state;
    pw_repeat_postpone(&link->selection, decoder);
    pw_oximeter_numbers numbers = read_numbers(packet);
    if (packet[3] & SENSOR_ALARM) {
        pw_oximeter_withhold(&numbers, PW_REASON_PROBE_OFF);
    } else if (packet[0] & SHORT_OUT_OF_TRACK) {
        pw_oximeter_withhold(&numbers, PW_REASON_POOR_SIGNAL);
    }
    link->short_count += (int64_t)lost;
    int64_t counted_ms = link->short_count++ * SHORT_PERIOD_MS;
    pw_decoder_begin(
        decoder, decoder->transport == PW_TRANSPORT_CAPTURE ? counted_ms : decoder->now_ms, false);
    pw_oximeter_report(decoder, &numbers);
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    static const pw_packet_format FORMATS[] = {
        {FRAME_SIZE, 3, true, is_format_2, read_format_2},
        {FRAME_SIZE, 4, true, is_format_7, read_format_7},
        {SHORT_SIZE, 3, false, is_format_8, read_format_8},
    };
    nonin_link *link = decoder->state;
    pw_packets_feed(decoder, &link->finder, FORMATS, PW_COUNT_OF(FORMATS), bytes, size);
}

/* A 9560 starts in a format for spot checks. A device that already streams is sent nothing more. */
static void tick(pw_decoder *decoder)
{
    static const uint8_t SELECT_FORMAT_2[] = {0x02, 0x70, 0x02, 0x02, 0x02, 0x03};
    nonin_link *link = decoder->state;
    if (pw_repeat_take(&link->selection, decoder, SELECT_AGAIN_MS)) {
        pw_decoder_send(decoder, SELECT_FORMAT_2, sizeof SELECT_FORMAT_2);
    }
}

static void stop(pw_decoder *decoder)
{
    nonin_link *link = decoder->state;
    pw_oximeter_flush(decoder, &link->stream);
}

const pw_protocol pw_nonin_protocol = {
    .state_size = sizeof(nonin_link),
    .longest_message = FRAME_SIZE * (size_t)RATE_HZ,
    .feed = feed,
    .tick = tick,
    .stop = stop,
};
