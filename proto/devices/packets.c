#include "proto/devices/packets.h"

#include <string.h>

static void consume(pw_packet_finder *finder, size_t size)
{
    finder->size -= size;
    memmove(finder->window, finder->window + size, finder->size);
}

/* Whether the window starts with a run of this format, or may yet when more bytes have come. */
static bool may_start_run(const pw_packet_finder *finder, const pw_packet_format *format)
{
    for (size_t i = 0; i < format->run && (i + 1) * format->size <= finder->size; i++) {
        if (!format->is_sound(finder->window + i * format->size)) {
            return false;
        }
    }
    return true;
}

/* Drops bytes until a run starts the window. False if it needs more. */
static bool find_run(pw_packet_finder *finder, const pw_packet_format *formats, size_t format_count)
{
    for (;; consume(finder, 1), finder->skipped++) {
        bool may_yet = false;
        for (const pw_packet_format *format = formats; format < formats + format_count; format++) {
            if (!may_start_run(finder, format)) {
                continue;
            }
            if (finder->size >= format->run * format->size) {
                finder->format = format;
                return true;
            }
            may_yet = true;
        }
        if (may_yet) {
            return false;
        }
    }
}

static void read_packet(pw_decoder *decoder, pw_packet_finder *finder)
{
    const pw_packet_format *format = finder->format;
    size_t lost = finder->was_found ? (finder->skipped + format->size / 2) / format->size : 0;
    if (lost > 0 && format->has_checksum) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_CHECKSUM,
                         "%zu bytes had wrong checksums; check the cable", finder->skipped);
    } else if (lost > 0) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED,
                         "%zu bytes were no packets; check the cable", finder->skipped);
    }
    finder->was_found = true;
    finder->skipped = 0;
    format->read(decoder, finder->window, lost);
    consume(finder, format->size);
}

void pw_packets_feed(pw_decoder *decoder, pw_packet_finder *finder, const pw_packet_format *formats,
                     size_t format_count, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        finder->window[finder->size++] = bytes[i];
        while ((finder->format != NULL || find_run(finder, formats, format_count)) &&
               finder->size >= finder->format->size) {
            if (finder->format->is_sound(finder->window)) {
                read_packet(decoder, finder);
            } else {
                finder->format = NULL;
            }
        }
    }
}
