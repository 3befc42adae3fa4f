/* The objects in an IntelliVue poll's result: each is a handle and a list of attributes. */
#ifndef PW_PROTO_DEVICES_PHILIPS_OBJECTS_H
#define PW_PROTO_DEVICES_PHILIPS_OBJECTS_H

#include "proto/devices/bytes.h"
#include "proto/devices/observe.h"

enum {
    PW_INTELLIVUE_MAX_OBJECTS = 256,
    PW_INTELLIVUE_MAX_WAVES = 32,

    /* In a measurement's state. */
    PW_INTELLIVUE_INVALID = 0x8000,
    PW_INTELLIVUE_DOUBTFUL = 0x4000,
    PW_INTELLIVUE_UNAVAILABLE = 0x2000,
    PW_INTELLIVUE_CALIBRATING = 0x1000,
    PW_INTELLIVUE_TEST_DATA = 0x0800,
    PW_INTELLIVUE_DEMO_DATA = 0x0400,
    /* Any bit of the high byte spoils a value, except that a demonstration's is only marked. */
    PW_INTELLIVUE_SPOILT = 0xFF00 & ~PW_INTELLIVUE_DEMO_DATA,
};

/* An object's description comes apart from its values, and only now and then. */
typedef struct {
    uint16_t handle;
    char label[PW_DEVICE_LABEL_SIZE];
    /* Of an intermittent numeric. */
    pw_repeated_reading repeats;
    char values_digest[PW_DEVICE_CODE_SIZE];
    /* Of a wave. */
    bool has_scale;
    bool has_unit;
    double scale;
    double offset;
    uint16_t unit;
    uint32_t sample_ticks;    /* 0 until it is known */
    uint8_t significant_bits; /* 0 until it is known */
    uint16_t invalid_mask;
    pw_buffer early_blocks; /* of a capture, until the description is whole */
} pw_intellivue_object;

typedef struct {
    pw_intellivue_object objects[PW_INTELLIVUE_MAX_OBJECTS];
    size_t object_count;
    struct {
        uint16_t id;
        int64_t start_ticks;
    } last_blocks[PW_INTELLIVUE_MAX_WAVES];
    int64_t ticks; /* of the latest message, counted on past each wrap of its 32 bits */
    bool has_calendar;
    int64_t calendar_lead_ms; /* the monitor's date, less its ticks */
    bool lacks_description;   /* a wave has come that could not be read yet */
} pw_intellivue_monitor;

/* Takes a list's count and length, and returns its body. */
pw_byte_span pw_intellivue_list(pw_byte_span *bytes);

/* The value of an attribute in a list's body. It is marked as overrun if there is none. */
pw_byte_span pw_intellivue_attribute(pw_byte_span attributes, uint16_t id);

/* NAN for each of the codes that are no number. */
double pw_intellivue_float(pw_byte_span *bytes);

void pw_intellivue_string(pw_byte_span bytes, char *text, size_t size);
bool pw_intellivue_date(pw_byte_span bytes, int64_t *time_ms);

/* As units.h spells it, or else its code, which is written into `spare`. */
const char *pw_intellivue_unit(uint16_t term, char spare[PW_DEVICE_UNIT_SIZE]);

/* Announces the message again as a demonstration's, if this state is the first to say so. */
void pw_intellivue_notice_demo(pw_decoder *decoder, uint16_t state);

void pw_intellivue_read_numeric(pw_decoder *decoder, const pw_intellivue_monitor *monitor,
                                pw_intellivue_object *object, pw_byte_span attributes);
void pw_intellivue_read_wave(pw_decoder *decoder, pw_intellivue_monitor *monitor,
                             pw_intellivue_object *object, pw_byte_span attributes);
void pw_intellivue_read_alarms(pw_decoder *decoder, pw_byte_span attributes);

#endif
