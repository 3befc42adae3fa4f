/*
 * The bytes that a device sent, decoded by its driver and put on one axis of time.
 *
 * A capture is read whole, since a table's columns are not known until its end.
 */
#ifndef PW_SERVER_ANALYZE_CAPTURE_H
#define PW_SERVER_ANALYZE_CAPTURE_H

#include "proto/devices/driver.h"
#include "proto/recording/format.h"
#include "support/buffer.h"

enum {
    PW_CAPTURE_MAX_PARAMETERS = 512,
    PW_CAPTURE_MAX_WAVES = 64,
};

/* A parameter that has no metric. */
typedef struct {
    char code[PW_DEVICE_CODE_SIZE];
    char label[PW_DEVICE_LABEL_SIZE];
    char unit[PW_DEVICE_UNIT_SIZE];
    bool had_value;
} pw_capture_parameter;

typedef struct {
    size_t column; /* a pw_metric, or PW_METRIC_COUNT and the index of a parameter */
    int64_t time_ms;
    int64_t stale_ms;
    double value;     /* NAN for none */
    pw_reason reason; /* for none */
} pw_capture_value;

typedef struct {
    pw_device_alarm alarm; /* as it began, but with the highest priority that it had */
    int64_t start_ms;
    int64_t end_ms; /* INT64_MAX if it outlasts the capture */
} pw_capture_alarm;

/* Its place counts samples, missing ones too, from the start of its wave. */
typedef struct {
    double wave_start_ms;
    size_t place;
    size_t first; /* among the wave's samples */
    size_t count;
    double scale;
    double offset;
} pw_capture_block;

typedef struct {
    pw_device_wave latest; /* without its samples */
    pw_buffer blocks;      /* of pw_capture_block */
    pw_buffer samples;     /* of int32_t */
} pw_capture_wave;

/* Times are the device's, with its clock's steps taken out. */
typedef struct {
    int64_t start_ms;
    int64_t end_ms;
    double start_s; /* as pw_recording_start_s */
    bool reports[PW_METRIC_COUNT];
    pw_capture_parameter parameters[PW_CAPTURE_MAX_PARAMETERS];
    size_t parameter_count;
    pw_capture_wave waves[PW_CAPTURE_MAX_WAVES];
    size_t wave_count;
    pw_buffer values; /* of pw_capture_value, as they came */
    pw_buffer alarms; /* of pw_capture_alarm, as they began */
} pw_capture;

/* `bed` chooses among an HL7 capture's beds, and may be NULL for the first. */
pw_capture *pw_capture_read(const char *path, const pw_driver *driver, const char *bed,
                            const pw_warner *warner, pw_error *error);
void pw_capture_destroy(pw_capture *capture);

/* The waves as a recording. Its format_context is the capture. */
extern const pw_format pw_capture_format;

#endif
