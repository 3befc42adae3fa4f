/*
 * Contec's serial protocol V7. Only a packet's first byte lacks bit 7, and its second holds the
 * true bit 7 of each of the others. There is no checksum.
 */
#include <math.h>
#include <string.h>

#include "proto/devices/oximeter.h"
#include "proto/devices/packets.h"

enum {
    PACKET_SIZE = 9,
    LIVE_DATA = 0x01,
    RATE_HZ = 60,

    /* The data bytes. */
    STRENGTH = 0,
    PLETH,
    BAR,
    PULSE,
    SPO2,
    PERFUSION_LOW,
    PERFUSION_HIGH,
    DATA_SIZE,

    FINGER_OUT = 1 << 7,   /* in STRENGTH */
    SEARCHING = 1 << 7,    /* in PLETH */
    NO_PERFUSION = 1 << 4, /* in BAR */

    START = 0xA1,
    STOP = 0xA2,
    STILL_HERE = 0xAF,
    START_AGAIN_MS = 2000,
    STILL_HERE_MS = 4000, /* it must be told every 5 s */
};

typedef struct {
    pw_packet_finder finder;
    pw_oximeter_stream stream;
    pw_repeat start;
    pw_repeat still_here;
    bool has_before;
    uint8_t before[DATA_SIZE];
} contec_v7_link;

static bool is_sound(const uint8_t *packet)
{
    uint8_t common = 0x80;
    for (size_t i = 1; i < PACKET_SIZE; i++) {
        common &= packet[i];
    }
    return packet[0] == LIVE_DATA && common != 0;
}

static pw_oximeter_numbers read_numbers(const uint8_t *data)
{
    int perfusion = data[PERFUSION_LOW] | data[PERFUSION_HIGH] << 8;
    pw_oximeter_numbers numbers = {.spo2 = data[SPO2] == 0x7F ? NAN : (double)data[SPO2],
                                   .pulse_rate = data[PULSE] == 0xFF ? NAN : (double)data[PULSE],
                                   .perfusion_index = perfusion == 0xFFFF ? NAN : perfusion / 100.0,
                                   .has_perfusion_index = !(data[BAR] & NO_PERFUSION)};
    if (data[STRENGTH] & FINGER_OUT) {
        pw_oximeter_withhold(&numbers, PW_REASON_PROBE_OFF);
    } else if (data[PLETH] & SEARCHING) {
        pw_oximeter_withhold(&numbers, PW_REASON_SEARCHING);
    }
    return numbers;
}

static void read_packet(pw_decoder *decoder, const uint8_t *packet, size_t lost)
{
    contec_v7_link *link = decoder->state;
    uint8_t data[DATA_SIZE];
    for (size_t i = 0; i < DATA_SIZE; i++) {
        data[i] = (uint8_t)((packet[2 + i] & 0x7F) | (packet[1] >> i & 1) << 7);
    }
    link->stream.rate_hz = RATE_HZ;
    pw_repeat_postpone(&link->start, decoder);
    pw_oximeter_skip(decoder, &link->stream, lost);
    /* With no checksum, numbers are believed when two packets in a row agree on them. */
    if (link->has_before && memcmp(link->before + PULSE, data + PULSE, DATA_SIZE - PULSE) == 0) {
        pw_oximeter_numbers numbers = read_numbers(data);
        pw_oximeter_offer(decoder, &link->stream, &numbers);
    }
    memcpy(link->before, data, DATA_SIZE);
    link->has_before = true;
    pw_oximeter_add_sample(decoder, &link->stream,
                           data[STRENGTH] & FINGER_OUT ? PW_SAMPLE_MISSING : data[PLETH] & 0x7F);
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    static const pw_packet_format FORMAT = {PACKET_SIZE, 2, false, is_sound, read_packet};
    contec_v7_link *link = decoder->state;
    pw_packets_feed(decoder, &link->finder, &FORMAT, 1, bytes, size);
}

static void command(pw_decoder *decoder, uint8_t code)
{
    const uint8_t packet[PACKET_SIZE] = {0x7D, 0x81, code, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80};
    pw_decoder_send(decoder, packet, sizeof packet);
}

static void tick(pw_decoder *decoder)
{
    contec_v7_link *link = decoder->state;
    if (pw_repeat_take(&link->start, decoder, START_AGAIN_MS)) {
        command(decoder, START);
        pw_repeat_postpone(&link->still_here, decoder);
    } else if (pw_repeat_take(&link->still_here, decoder, STILL_HERE_MS)) {
        command(decoder, STILL_HERE);
    }
}

static void stop(pw_decoder *decoder)
{
    contec_v7_link *link = decoder->state;
    pw_oximeter_flush(decoder, &link->stream);
    command(decoder, STOP);
}

const pw_protocol pw_contec_v7_protocol = {
    .state_size = sizeof(contec_v7_link),
    .longest_message = PACKET_SIZE * (size_t)RATE_HZ,
    .feed = feed,
    .tick = tick,
    .stop = stop,
};
