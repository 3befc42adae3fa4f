/*
 * libpulseward: a whole patient monitor. Samples in; readings, beats and alarms out.
 *
 * Results depend only on the samples, never on how they fall into blocks, and equal those of
 * `pulseward analyze`. Times are seconds from the first sample. The library has no I/O, clock or
 * globals, and allocates only in pulseward_monitor_create. One thread at a time may use a monitor.
 *
 * Within libpulseward.so.0 no struct changes, and functions and statuses are only added. Metrics,
 * alarms and roles go by name, so later versions can have more. Every string that the library gives
 * is static.
 */
#ifndef PULSEWARD_H
#define PULSEWARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A call that fails changes nothing. */
typedef enum {
    PULSEWARD_OK = 0,
    PULSEWARD_BAD_ARGUMENT = 1,
    PULSEWARD_NO_MEMORY = 2,
    PULSEWARD_NOTHING_TO_MEASURE = 3, /* from these channels, at these rates */
    PULSEWARD_OUT_OF_STEP = 4,        /* see PULSEWARD_MAX_LEAD_S */
    PULSEWARD_WRONG_STATE = 5         /* the monitor has finished, or its listener is running */
} pulseward_status;

enum {
    /* The monitor waits for its slowest channel, and holds this much of each of the others. */
    PULSEWARD_MAX_LEAD_S = 60
};

/* The cause of a failure, for a person. Every function accepts NULL in its place. */
typedef struct {
    char message[512];
} pulseward_error;

typedef struct {
    const char *role; /* as in `analyze --channel`: "red", "ir", "pleth", "ecg", "light@940"... */
    double rate_hz;
    int32_t full_scale; /* the sample at which the converter saturates; 0 if not known */
} pulseward_channel;

typedef struct {
    const char *metric; /* such as "spo2" */
    const char *unit;
    double value;       /* NAN if the signal does not support one */
    double rounded;     /* as a screen shows it, and as limits judge it */
    const char *reason; /* why there is no value, such as "probe_off"; NULL if there is one */
} pulseward_reading;

typedef struct {
    double time_s;
    const char *source; /* "ppg" at the systolic peak, or "ecg" at the R wave */
    const char *kind;   /* of an ECG's beat: "N", "S", "V", "P" or "Q"; else "" */
} pulseward_beat;

/* An episode: one annunciation, and each run for which the alarm's condition held. */
typedef struct {
    const char *name;     /* such as "spo2_low" */
    const char *priority; /* "low", "medium" or "high"; it never falls within an episode */
    double start_s;
    double end_s;    /* of the latest run; NAN while that lasts */
    double active_s; /* in all runs so far */
    unsigned runs;
} pulseward_alarm;

/*
 * Called from within push and finish. Any may be NULL. What they are given lasts only for the call.
 * They must return normally, and must not destroy the monitor.
 */
typedef struct {
    void *context;
    /* At each whole second, with the same metrics in the same order. */
    void (*on_readings)(void *context, double time_s, const pulseward_reading *readings,
                        size_t count);
    /* Once it is confirmed, which may take some seconds. Each source's beats come in order. */
    void (*on_beat)(void *context, const pulseward_beat *beat);
    /* At once, when a run begins or ends, or its priority rises. */
    void (*on_alarm)(void *context, const pulseward_alarm *alarm);
    /* Once for each episode: when its condition has stayed away for 5 minutes, or at the finish. */
    void (*on_episode)(void *context, const pulseward_alarm *episode);
} pulseward_listener;

/* Zero or NULL gives the default of all but the channels. The monitor keeps no pointer into it. */
typedef struct {
    const pulseward_channel *channels;
    size_t channel_count;     /* 1 to 16 */
    const char *profile;      /* whose limits: "adult" (the default), "child" or "neonate" */
    bool high_sensitivity;    /* reads weaker pulses, and is slower to find the probe off */
    const double *spo2_curve; /* a, b and c of the sensor's a + b*r + c*r*r */
    pulseward_listener listener;
} pulseward_config;

typedef struct pulseward_monitor pulseward_monitor;

/* Such as "0.2.0". */
const char *pulseward_version(void);

/* Sets *monitor, to NULL if it fails. */
pulseward_status pulseward_monitor_create(const pulseward_config *config,
                                          pulseward_monitor **monitor, pulseward_error *error);
/* Accepts NULL. It calls no listener. */
void pulseward_monitor_destroy(pulseward_monitor *monitor);

/*
 * Takes the next counts[c] samples of each channel c, in the role's unit. Any count will do, and
 * with 0 the samples may be NULL. A sample that was not taken must keep its place, as NAN.
 */
pulseward_status pulseward_monitor_push(pulseward_monitor *monitor, const float *const *samples,
                                        const size_t *counts, pulseward_error *error);

/* Ends the recording: tells of the last beats, and ends every episode. */
pulseward_status pulseward_monitor_finish(pulseward_monitor *monitor, pulseward_error *error);

/* The readings at the latest whole second. They last until the next push or finish. */
const pulseward_reading *pulseward_monitor_readings(const pulseward_monitor *monitor,
                                                    size_t *count);

/* Replaces the profile's limits for one metric, from now on. NAN switches a side off. */
pulseward_status pulseward_monitor_set_limits(pulseward_monitor *monitor, const char *metric,
                                              double low, double high, pulseward_error *error);

/* Gives an arm cuff's reading, to which pressures are corrected from time_s. 64 can lie ahead. */
pulseward_status pulseward_monitor_calibrate(pulseward_monitor *monitor, double time_s,
                                             double systolic_mmhg, double diastolic_mmhg,
                                             pulseward_error *error);

#ifdef __cplusplus
}
#endif

#endif
