/* How IntelliVue messages travel: one a datagram, or in frames on a serial line. */
#ifndef PW_PROTO_DEVICES_PHILIPS_FRAMING_H
#define PW_PROTO_DEVICES_PHILIPS_FRAMING_H

#include "proto/devices/bytes.h"
#include "proto/devices/protocol.h"

#define PW_INTELLIVUE_DATA_HEADER UINT32_C(0xE1000002)

enum {
    PW_INTELLIVUE_MAX_REQUEST = 256
};

/* All zeros is ready. */
typedef struct {
    pw_stuffed_reader serial;
    bool heard_frame;
    /* A capture of UDP is the datagrams end to end, which their headers tell apart. */
    uint32_t last_four;
    uint8_t datagram[PW_STUFFED_MAX_FRAME];
    size_t datagram_size;
} pw_intellivue_framing;

void pw_intellivue_unframe(pw_decoder *decoder, pw_intellivue_framing *framing, pw_byte_span bytes,
                           void (*read)(pw_decoder *decoder, pw_byte_span message));

/* `size` is at most PW_INTELLIVUE_MAX_REQUEST. */
void pw_intellivue_send(pw_decoder *decoder, const uint8_t *message, size_t size);

#endif
