/* How a driver gives numbers and waves. Units, ranges and freshness are settled here, once. */
#ifndef PW_PROTO_DEVICES_OBSERVE_H
#define PW_PROTO_DEVICES_OBSERVE_H

#include "proto/devices/protocol.h"

#define PW_NO_METRIC PW_METRIC_COUNT
#define PW_WAVE_NO_ROLE PW_ROLE_COUNT

typedef struct {
    const char *code;
    const char *label;
    const char *unit; /* the device's, as units.h spells it */
    pw_metric metric; /* or PW_NO_METRIC */
} pw_device_parameter;

/* When an intermittent reading was taken. */
typedef struct {
    int64_t measured_ms;
    bool age_unknown;
    bool undated;
} pw_device_dating;

typedef struct {
    double value;                   /* NAN for none */
    pw_reason reason;               /* for none */
    int64_t age_ms;                 /* of a continuous measurement, when its message was sent */
    const pw_device_dating *dating; /* of an intermittent one; else NULL */
} pw_device_value;

void pw_decoder_observe(pw_decoder *decoder, const pw_device_parameter *parameter,
                        pw_device_value value);

/* Dates the readings of a device that repeats its last one and does not say when it was taken. */
typedef struct {
    bool seen;
    int64_t seen_ms;
    pw_device_dating dating;
} pw_repeated_reading;

/*
 * Call it for each repeat, and for each message that says there is no reading. A new reading gets
 * the time at which the old was last seen, so that it never looks fresher than it is.
 */
void pw_repeated_reading_see(pw_repeated_reading *reading, int64_t time_ms, bool is_new);

typedef struct {
    const char *code;
    const char *name;
    const char *unit; /* the device's */
    pw_role role;     /* or PW_WAVE_NO_ROLE */
    double rate_hz;
    double scale;
    double offset;
} pw_device_signal;

/* Fills in what `signal` says, and gives the block unless it is empty. */
void pw_decoder_wave(pw_decoder *decoder, const pw_device_signal *signal, pw_device_wave block);

/* Some monitors draw a level line when there is no probe. This makes its samples missing. */
void pw_drop_flat_pleth(const pw_device_signal *signal, int32_t *samples, size_t count);

#endif
