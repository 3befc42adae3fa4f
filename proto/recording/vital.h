/*
 * VitalDB's .vital file, as its "Vital File Format" describes it: one gzip stream of little-endian
 * packets. Records may be grouped by track rather than by time, so a file is read whole.
 */
#ifndef PW_PROTO_RECORDING_VITAL_H
#define PW_PROTO_RECORDING_VITAL_H

#include "proto/recording/format.h"
#include "support/buffer.h"

#define PW_VITAL_SIGNATURE "VITA"

enum {
    PW_VITAL_VERSION = 3,

    /* Packets. */
    PW_VITAL_TRACK = 0,
    PW_VITAL_RECORD = 1,
    PW_VITAL_DEVICE = 9,
    PW_VITAL_RECORD_HEAD_SIZE = 10, /* a record's time and track */

    /* Kinds of track. */
    PW_VITAL_WAVE = 1,
    PW_VITAL_NUMBER = 2,
};

typedef enum {
    PW_VITAL_F32 = 1,
    PW_VITAL_F64,
    PW_VITAL_S8,
    PW_VITAL_U8,
    PW_VITAL_S16,
    PW_VITAL_U16,
    PW_VITAL_S32,
    PW_VITAL_U32,
} pw_vital_encoding;

typedef struct {
    double time_s;
    size_t first; /* among its track's samples */
    size_t count;
} pw_vital_record;

typedef struct {
    uint16_t id;
    uint8_t kind;
    pw_vital_encoding encoding;
    uint32_t device;
    char name[PW_NAME_SIZE]; /* with its device's, as in "SNUADC/ECG_II" */
    char unit[PW_UNIT_SIZE];
    double rate_hz;
    double gain;
    double offset;
    pw_buffer records; /* of pw_vital_record, in order of time */
    pw_buffer samples; /* as they are in the file */
} pw_vital_track;

/* All zeros is empty. It has only the tracks of waves and numbers. */
typedef struct {
    bool packed; /* gaps are filled with each encoding's last value */
    pw_vital_track tracks[PW_MAX_SIGNALS];
    size_t track_count;
} pw_vital_file;

bool pw_vital_is_recognised(const pw_input *input);

/* Free the file even after a failure. */
bool pw_vital_load(pw_vital_file *file, pw_input *input, const pw_warner *warner, pw_error *error);
void pw_vital_free(pw_vital_file *file);

/* In the track's unit; NAN where the file fills a gap. */
double pw_vital_sample(const pw_vital_file *file, const pw_vital_track *track, size_t index);

#endif
