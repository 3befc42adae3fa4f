#include "proto/devices/philips/framing.h"

#include <string.h>

enum {
    PROTOCOL = 0x11,
    MESSAGE_TYPE = 0x01,
    FRAME_HEADER_SIZE = 4,
    CRC_SIZE = 2,
    DATA_HEADER_SIZE = 8, /* it ends with the length of the rest */
};

static const pw_frame_flags FLAGS = {0xC0, 0xC1};

static uint16_t crc_x25(const uint8_t *bytes, size_t size)
{
    unsigned crc = 0xFFFF;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc & 1 ? crc >> 1 ^ 0x8408 : crc >> 1;
        }
    }
    return (uint16_t)~crc;
}

static bool starts_as_frame(const uint8_t *bytes, size_t size)
{
    return size >= 2 && bytes[0] == PROTOCOL && bytes[1] == MESSAGE_TYPE;
}

static bool open_frame(pw_decoder *decoder, pw_byte_span frame, pw_byte_span *message)
{
    if (frame.size < FRAME_HEADER_SIZE + CRC_SIZE || !starts_as_frame(frame.at, frame.size)) {
        return false;
    }
    size_t covered = frame.size - CRC_SIZE;
    bool is_sound = crc_x25(frame.at, covered) == pw_bytes_le16_at(frame, covered);
    pw_bytes_take(&frame, 2);
    *message = pw_bytes_take(&frame, pw_bytes_be16(&frame));
    if (!is_sound || frame.size != CRC_SIZE) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_CHECKSUM,
                         "a frame has a wrong checksum; check the cable");
        return false;
    }
    return true;
}

static bool find_datagram(pw_intellivue_framing *framing, uint8_t byte, pw_byte_span *message)
{
    uint8_t *datagram = framing->datagram;
    framing->last_four = framing->last_four << 8 | byte;
    if (framing->datagram_size == 0) {
        const pw_stuffed_reader *serial = &framing->serial;
        bool is_framed = serial->inside && starts_as_frame(serial->bytes, serial->size);
        if (framing->last_four == PW_INTELLIVUE_DATA_HEADER && !is_framed) {
            for (int shift = 24; shift >= 0; shift -= 8) {
                datagram[framing->datagram_size++] = (uint8_t)(framing->last_four >> shift);
            }
        }
        return false;
    }
    datagram[framing->datagram_size++] = byte;
    if (framing->datagram_size < DATA_HEADER_SIZE) {
        return false;
    }
    size_t size = DATA_HEADER_SIZE + (size_t)(datagram[6] << 8 | datagram[7]);
    bool is_whole = size == framing->datagram_size;
    if (is_whole || size > sizeof framing->datagram) {
        framing->datagram_size = 0;
    }
    *message = (pw_byte_span){.at = datagram, .size = size};
    return is_whole;
}

void pw_intellivue_unframe(pw_decoder *decoder, pw_intellivue_framing *framing, pw_byte_span bytes,
                           void (*read)(pw_decoder *decoder, pw_byte_span message))
{
    if (decoder->transport == PW_TRANSPORT_UDP) {
        read(decoder, bytes);
        return;
    }
    for (size_t i = 0; i < bytes.size; i++) {
        pw_byte_span frame;
        pw_byte_span message;
        if (pw_stuffed_read(&framing->serial, FLAGS, bytes.at[i], &frame) &&
            open_frame(decoder, frame, &message)) {
            framing->heard_frame = true;
            read(decoder, message);
        } else if (decoder->transport == PW_TRANSPORT_CAPTURE && !framing->heard_frame &&
                   find_datagram(framing, bytes.at[i], &message)) {
            read(decoder, message);
        }
    }
}

void pw_intellivue_send(pw_decoder *decoder, const uint8_t *message, size_t size)
{
    if (decoder->transport == PW_TRANSPORT_UDP) {
        pw_decoder_send(decoder, message, size);
        return;
    }
    uint8_t plain[FRAME_HEADER_SIZE + PW_INTELLIVUE_MAX_REQUEST + CRC_SIZE] = {
        PROTOCOL, MESSAGE_TYPE, (uint8_t)(size >> 8), (uint8_t)size};
    memcpy(plain + FRAME_HEADER_SIZE, message, size);
    size_t covered = FRAME_HEADER_SIZE + size;
    uint16_t crc = crc_x25(plain, covered);
    plain[covered] = (uint8_t)crc;
    plain[covered + 1] = (uint8_t)(crc >> 8);
    uint8_t frame[2 * sizeof plain + 2];
    pw_decoder_send(decoder, frame, pw_stuffed_write(FLAGS, plain, covered + CRC_SIZE, frame));
}
