/*
 * Other makers' monitors and oximeters. The table of drivers is drivers.def.
 *
 * A decoder is pure: it is given bytes and the time, and calls a sink with what the device said
 * and with the bytes to send back. It has no port, clock or thread, so a gateway and `analyze` run
 * the same code. It only reads: nothing that it sends changes what a monitor measures or alarms on.
 *
 * Make one decoder for each connection, and a new one after each reconnection. Two clocks appear.
 * `now_ms` is the caller's, and must never step. Every other time is on the device's own clock,
 * which may be wrong by years and may step, so only differences between such times mean anything.
 */
#ifndef PW_PROTO_DEVICES_DRIVER_H
#define PW_PROTO_DEVICES_DRIVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/catalog/alarm.h"
#include "algorithms/catalog/reading.h"
#include "proto/frame.h"

/* Sizes count the NUL. Every text is printable UTF-8. */
enum {
    PW_DEVICE_CODE_SIZE = 32,
    PW_DEVICE_LABEL_SIZE = 48,
    PW_DEVICE_UNIT_SIZE = 16,
    PW_DEVICE_TEXT_SIZE = 96,
    PW_DEVICE_BED_SIZE = 64,
    PW_DEVICE_MAX_BLOCK_SAMPLES = 10000, /* 5 s at PW_MAX_RATE_HZ */
    PW_DECODER_TICK_MS = 250,            /* the longest wait between calls of pw_decoder_tick */
};

/* The message in which something came. */
typedef struct {
    char bed[PW_DEVICE_BED_SIZE]; /* HL7's PV1-3 as "unit^room^bed"; empty if there is none */
    bool demo;                    /* the device says that it invents its data */
    /* When it was sent. A device with no clock counts its packets; failing that, it is now_ms. */
    int64_t time_ms;
    bool dated; /* time_ms counts from 1970, in the device's zone unless it named one */
} pw_device_message;

typedef struct {
    char code[PW_DEVICE_CODE_SIZE];   /* the device's own; two probes have two codes */
    char label[PW_DEVICE_LABEL_SIZE]; /* the device's own, or its manual's */
    char unit[PW_DEVICE_UNIT_SIZE];   /* of `value`: the metric's if has_metric */
    bool has_metric;                  /* only one code at a time has any one metric */
    pw_metric metric;
    bool has_value;
    double value;
    pw_reason reason; /* unless has_value */
    /* Its age is the message's time_ms less this. A repeated reading repeats this time. */
    int64_t measured_ms;
    bool intermittent; /* taken now and then, as by an arm cuff */
    bool age_unknown;  /* it was taken at measured_ms or at any time before */
    bool undated;      /* measured_ms is only its message's, so it may be a repeat */
    int32_t fresh_ms;  /* for how long after measured_ms it may be shown */
} pw_device_observation;

/*
 * Consecutive samples of one wave. They directly follow the wave's last block, unless `gap` is set
 * or start_ms is further than tolerance_ms from where that block ended.
 */
typedef struct {
    char code[PW_DEVICE_CODE_SIZE];
    char unit[PW_DEVICE_UNIT_SIZE]; /* of a scaled sample: the role's if has_role */
    bool has_role;                  /* if not, channel.role means nothing */
    pw_channel channel;             /* its scale and offset may change from block to block */
    const int32_t *samples;         /* PW_SAMPLE_MISSING where the device had none */
    size_t count;                   /* 1 to PW_DEVICE_MAX_BLOCK_SAMPLES */
    double start_ms;                /* of the first sample */
    int32_t tolerance_ms;           /* how coarse the device's times are */
    bool gap;                       /* the device says that samples were lost before these */
} pw_device_wave;

typedef enum {
    PW_DEVICE_ALARM_ACTIVE,
    PW_DEVICE_ALARM_SILENCED, /* it stands, but was silenced at the device */
    PW_DEVICE_ALARM_ENDED,
} pw_device_alarm_state;

/* Given when it starts and ends, and every few seconds between. The code identifies it. */
typedef struct {
    char code[PW_DEVICE_CODE_SIZE];
    char text[PW_DEVICE_TEXT_SIZE];
    pw_priority priority;
    pw_device_alarm_state state;
    bool technical;
    bool has_kind;
    pw_alarm_kind kind; /* our alarm for the same event */
} pw_device_alarm;

typedef enum {
    PW_DEVICE_FAULT_CHECKSUM,
    PW_DEVICE_FAULT_UNIT,      /* a measurement that we know, in a unit that we do not */
    PW_DEVICE_FAULT_BAUD_RATE, /* many bytes, and no message among them */
    PW_DEVICE_FAULT_MALFORMED,
    PW_DEVICE_FAULT_REFUSED, /* the device refused or ended the session */
    PW_DEVICE_FAULT_COUNT
} pw_device_fault;

/* "checksum", "unit", "baud_rate", "malformed" and "refused". */
extern const char *const pw_device_fault_names[PW_DEVICE_FAULT_COUNT];

/* Any function may be NULL. Arguments last only for the call, which must not use the decoder. */
typedef struct {
    void *context;
    /* Each sound message, before what it holds. One that holds nothing still shows a live link. */
    void (*message)(void *context, const pw_device_message *message);
    void (*observation)(void *context, const pw_device_message *message,
                        const pw_device_observation *observation);
    void (*wave)(void *context, const pw_device_message *message, const pw_device_wave *wave);
    void (*alarm)(void *context, const pw_device_message *message, const pw_device_alarm *alarm);
    /* Each time that it happens, so limit what is logged. The text is a sentence for a person. */
    void (*fault)(void *context, pw_device_fault fault, const char *text);
    /* One whole datagram, HID report (without a report number) or run of bytes. */
    void (*send)(void *context, const uint8_t *bytes, size_t size);
} pw_device_sink;

typedef enum {
    PW_TRANSPORT_SERIAL,
    PW_TRANSPORT_HID,         /* a hidraw device */
    PW_TRANSPORT_TCP_LISTEN,  /* the device connects to us */
    PW_TRANSPORT_TCP_CONNECT, /* we connect to the device */
    PW_TRANSPORT_UDP,         /* give the decoder one whole datagram at a time */
    PW_TRANSPORT_CAPTURE,     /* a file of what the device sent; every driver takes it */
} pw_transport;

#define PW_TRANSPORT_BIT(id) (1U << PW_TRANSPORT_##id)

typedef enum {
    PW_PARITY_NONE,
    PW_PARITY_EVEN,
    PW_PARITY_ODD,
} pw_parity;

/* Always with 8 data bits and 1 stop bit, and never with XON/XOFF. */
typedef struct {
    int baud;
    pw_parity parity;
    bool rts_cts;
} pw_serial_settings;

typedef struct {
    const char *name;                /* in configuration, and after --device */
    const char *label;               /* the make, for a person */
    pw_transport transport;          /* the usual one */
    unsigned other_transports;       /* PW_TRANSPORT_BITs */
    pw_serial_settings serial;       /* the usual ones */
    pw_serial_settings other_serial; /* of some models; baud is 0 if there are none */
    uint16_t port;                   /* the usual TCP or UDP port */
    int32_t period_ms;               /* between a working device's messages, at most */
    const struct pw_protocol *protocol;
} pw_driver;

extern const pw_driver pw_drivers[];
extern const size_t pw_driver_count;

/* NULL if no driver has this name. */
const pw_driver *pw_driver_find(const char *name);

typedef struct pw_decoder pw_decoder;

/* Copies the sink. Nothing is sent before the first tick or the first bytes. */
pw_decoder *pw_decoder_create(const pw_driver *driver, pw_transport transport,
                              const pw_device_sink *sink);
void pw_decoder_destroy(pw_decoder *decoder);

/* Takes any bytes, cut anywhere. */
void pw_decoder_feed(pw_decoder *decoder, const uint8_t *bytes, size_t size, int64_t now_ms);

/* Sends the requests that are due, and starts the session again if the device has gone quiet. */
void pw_decoder_tick(pw_decoder *decoder, int64_t now_ms);

/* Gives any samples that are still held, and sends what tells the device that we are leaving. */
void pw_decoder_stop(pw_decoder *decoder);

#endif
