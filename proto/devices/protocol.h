/* What a driver's folder implements, and what it is offered. Not for a decoder's users. */
#ifndef PW_PROTO_DEVICES_PROTOCOL_H
#define PW_PROTO_DEVICES_PROTOCOL_H

#include "proto/devices/driver.h"
#include "support/buffer.h"
#include "support/macros.h"

typedef struct pw_protocol {
    size_t state_size;      /* the state starts as zeros */
    size_t longest_message; /* in bytes; twice this with no message means a wrong baud rate */
    void (*feed)(pw_decoder *decoder, const uint8_t *bytes, size_t size);
    /* These may be NULL. */
    void (*tick)(pw_decoder *decoder);
    void (*stop)(pw_decoder *decoder);
    void (*release)(pw_decoder *decoder); /* frees what the state points to */
} pw_protocol;

#define PW_DRIVER(id, ...) extern const pw_protocol pw_##id##_protocol;
#include "proto/devices/drivers.def"
#undef PW_DRIVER

/* What is remembered of one monitor. Only HL7 brings several over one connection. */
typedef struct pw_device_bed {
    struct pw_device_bed *next;
    char name[PW_DEVICE_BED_SIZE];
    bool demo;
    pw_buffer parameters; /* an array, of observe.c's */
    pw_buffer alarms;     /* an array, of alarm_list.c's */
} pw_device_bed;

struct pw_decoder {
    const pw_driver *driver;
    pw_transport transport;
    pw_device_sink sink;
    int64_t now_ms;
    pw_device_bed *beds;
    pw_device_bed *bed;        /* of the message being read */
    pw_device_message message; /* the one being read */
    uint64_t message_count;
    size_t unread_bytes; /* since the last sound message */
    void *state;
};

/* Chooses whose the next messages are. False, after naming the fault, if there are too many. */
bool pw_decoder_choose_bed(pw_decoder *decoder, const char *name);

/* Announces a sound message. Call it before giving what the message holds. */
void pw_decoder_begin(pw_decoder *decoder, int64_t time_ms, bool dated);

void pw_decoder_fault(pw_decoder *decoder, pw_device_fault fault, const char *format, ...)
    PW_PRINTF(3, 4);
void pw_decoder_send(pw_decoder *decoder, const void *bytes, size_t size);

/* A request that is repeated. All zeros is due at once. */
typedef struct {
    bool waiting;
    int64_t since_ms;
} pw_repeat;

/* True if it is due, in which case its wait starts again. */
bool pw_repeat_take(pw_repeat *repeat, const pw_decoder *decoder, int32_t interval_ms);

/* Starts its wait again, as when what it asks for has come. */
void pw_repeat_postpone(pw_repeat *repeat, const pw_decoder *decoder);

#endif
