/* What the oximeters' drivers share: their few numbers, and a pleth that comes sample by sample. */
#ifndef PW_PROTO_DEVICES_OXIMETER_H
#define PW_PROTO_DEVICES_OXIMETER_H

#include "proto/devices/observe.h"

enum {
    PW_OXIMETER_ALARMS = 0, /* the list that pw_oximeter_report adds to and closes */
    PW_OXIMETER_MAX_RATE_HZ = 100,
};

/* A number is NAN where the device gave its code for none. */
typedef struct {
    double spo2;
    double pulse_rate;
    double perfusion_index;
    bool has_perfusion_index; /* the device measures it */
    bool withheld;            /* the device says that no number is good, whatever it shows */
    pw_reason reason;         /* if withheld. NO_SENSOR and PROBE_OFF raise an alarm too. */
} pw_oximeter_numbers;

void pw_oximeter_withhold(pw_oximeter_numbers *numbers, pw_reason reason);

/* Gives the numbers, as part of the message that has been begun. */
void pw_oximeter_report(pw_decoder *decoder, const pw_oximeter_numbers *numbers);

/* A device with no clock, timed by counting its samples. Set rate_hz; the rest starts as zeros. */
typedef struct {
    double rate_hz;
    uint64_t index; /* of the next sample */
    int64_t heard_ms;
    bool gap;
    int32_t samples[PW_OXIMETER_MAX_RATE_HZ / PW_FRAMES_PER_S];
    size_t count;
    uint64_t next_report; /* the index from which numbers are due */
} pw_oximeter_stream;

int64_t pw_oximeter_time_ms(const pw_oximeter_stream *stream);

/* Adds a sample, which may be PW_SAMPLE_MISSING. Each quarter second makes a block. */
void pw_oximeter_add_sample(pw_decoder *decoder, pw_oximeter_stream *stream, int32_t sample);

/* Keeps the places of samples whose packets were spoilt. */
void pw_oximeter_skip(pw_decoder *decoder, pw_oximeter_stream *stream, size_t count);

/* Reports the numbers if this second has had none yet. */
void pw_oximeter_offer(pw_decoder *decoder, pw_oximeter_stream *stream,
                       const pw_oximeter_numbers *numbers);

/* Gives the samples of a block that is not full. */
void pw_oximeter_flush(pw_decoder *decoder, pw_oximeter_stream *stream);

#endif
