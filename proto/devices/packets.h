/*
 * Finds short packets of a fixed size in a stream of bytes. Their checks are so weak that rubbish
 * often passes one, so a run of them must pass before any is believed.
 */
#ifndef PW_PROTO_DEVICES_PACKETS_H
#define PW_PROTO_DEVICES_PACKETS_H

#include "proto/devices/protocol.h"

enum {
    PW_PACKETS_WINDOW = 32 /* the most that a format's size times its run may be */
};

typedef struct {
    size_t size;
    size_t run;
    bool has_checksum;
    bool (*is_sound)(const uint8_t *packet);
    /* `lost` is about how many packets were spoilt just before this one. */
    void (*read)(pw_decoder *decoder, const uint8_t *packet, size_t lost);
} pw_packet_format;

/* All zeros is ready. */
typedef struct {
    uint8_t window[PW_PACKETS_WINDOW];
    size_t size;
    const pw_packet_format *format; /* NULL until a run has passed, and after a bad packet */
    bool was_found;
    size_t skipped;
} pw_packet_finder;

void pw_packets_feed(pw_decoder *decoder, pw_packet_finder *finder, const pw_packet_format *formats,
                     size_t format_count, const uint8_t *bytes, size_t size);

#endif
