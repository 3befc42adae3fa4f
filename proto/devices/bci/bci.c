/*
 * The five-byte form that BCI's boards began, as BerryMed's and older Contec oximeters send it,
 * unasked. Only a packet's first byte has bit 7, and there is no checksum.
 */
#include <math.h>
#include <string.h>

#include "proto/devices/oximeter.h"
#include "proto/devices/packets.h"

enum {
    PACKET_SIZE = 5,
    NO_SIGNAL = 1 << 4, /* in the first byte, whose bit 5 means different things to the makers */
    NO_FINGER = 1 << 4, /* in the third */
    SEARCHING = 1 << 5,
    PULSE_HIGH_BIT = 1 << 6,
    NO_PULSE = 255,
    NO_SPO2 = 127,

    /* Nothing in the packets tells these apart, so they are counted for a while. */
    BERRY_RATE_HZ = 100,
    CONTEC_RATE_HZ = 60,
    COUNTING_MS = 1000,
};

typedef struct {
    pw_packet_finder finder;
    pw_oximeter_stream stream;
    uint8_t before[PACKET_SIZE];
    unsigned counted;
    int64_t first_ms;
    int64_t latest_ms;
} bci_link;

static bool is_sound(const uint8_t *packet)
{
    return packet[0] & 0x80 && !((packet[1] | packet[2] | packet[3] | packet[4]) & 0x80) &&
           (packet[4] <= 100 || packet[4] == NO_SPO2);
}

static bool learn_rate(const pw_decoder *decoder, bci_link *link)
{
    if (decoder->transport == PW_TRANSPORT_CAPTURE) {
        link->stream.rate_hz = BERRY_RATE_HZ;
        return true;
    }
    if (link->counted == 0 || decoder->now_ms - link->latest_ms > COUNTING_MS / 2) {
        link->counted = 1;
        link->first_ms = decoder->now_ms;
    }
    link->latest_ms = decoder->now_ms;
    /* What came with the first packet may have waited in a buffer. */
    link->counted += decoder->now_ms > link->first_ms;
    if (decoder->now_ms - link->first_ms < COUNTING_MS) {
        return false;
    }
    double rate_hz = link->counted * 1000.0 / (double)(decoder->now_ms - link->first_ms);
    link->stream.rate_hz =
        2 * rate_hz > BERRY_RATE_HZ + CONTEC_RATE_HZ ? BERRY_RATE_HZ : CONTEC_RATE_HZ;
    return true;
}

static pw_oximeter_numbers read_numbers(const uint8_t *packet)
{
    int pulse = packet[3] | (packet[2] & PULSE_HIGH_BIT ? 0x80 : 0);
    pw_oximeter_numbers numbers = {.spo2 = packet[4] == NO_SPO2 ? NAN : (double)packet[4],
                                   .pulse_rate = pulse == NO_PULSE ? NAN : (double)pulse};
    if (packet[2] & NO_FINGER) {
        pw_oximeter_withhold(&numbers, PW_REASON_PROBE_OFF);
    } else if (packet[2] & SEARCHING || packet[0] & NO_SIGNAL) {
        pw_oximeter_withhold(&numbers, PW_REASON_SEARCHING);
    }
    return numbers;
}

static void read_packet(pw_decoder *decoder, const uint8_t *packet, size_t lost)
{
    bci_link *link = decoder->state;
    if (link->stream.rate_hz == 0 && !learn_rate(decoder, link)) {
        decoder->unread_bytes = 0;
        return;
    }
    pw_oximeter_skip(decoder, &link->stream, lost);
    /* With no checksum, numbers are believed when two packets in a row agree on them. */
    if (link->before[0] != 0 && memcmp(link->before + 3, packet + 3, 2) == 0 &&
        ((link->before[2] ^ packet[2]) & (NO_FINGER | SEARCHING | PULSE_HIGH_BIT)) == 0) {
        pw_oximeter_numbers numbers = read_numbers(packet);
        pw_oximeter_offer(decoder, &link->stream, &numbers);
    }
    memcpy(link->before, packet, PACKET_SIZE);
    bool is_none =
        packet[2] & NO_FINGER || (packet[1] == 0 && link->stream.rate_hz == BERRY_RATE_HZ);
    pw_oximeter_add_sample(decoder, &link->stream, is_none ? PW_SAMPLE_MISSING : packet[1]);
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    static const pw_packet_format FORMAT = {PACKET_SIZE, 6, false, is_sound, read_packet};
    bci_link *link = decoder->state;
    pw_packets_feed(decoder, &link->finder, &FORMAT, 1, bytes, size);
}

static void stop(pw_decoder *decoder)
{
    bci_link *link = decoder->state;
    pw_oximeter_flush(decoder, &link->stream);
}

const pw_protocol pw_bci_protocol = {
    .state_size = sizeof(bci_link),
    .longest_message = PACKET_SIZE * (size_t)BERRY_RATE_HZ,
    .feed = feed,
    .stop = stop,
};
