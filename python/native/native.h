/*
 * What the Python package needs beside <pulseward.h>, so that no Python runs during an analysis.
 * cffi reads this file without its # lines, so it may use only plain C and the types of that
 * header.
 */
#ifndef PW_PYTHON_NATIVE_NATIVE_H
#define PW_PYTHON_NATIVE_NATIVE_H

#include "algorithms/public/pulseward.h"

typedef enum {
    PW_PYTHON_METRICS,       /* pulseward_reading, one for each column */
    PW_PYTHON_TIMES,         /* double, one for each second */
    PW_PYTHON_READINGS,      /* pulseward_reading, by second and then by metric */
    PW_PYTHON_BEATS,         /* pulseward_beat */
    PW_PYTHON_ALARM_CHANGES, /* pulseward_alarm */
    PW_PYTHON_EPISODES,      /* pulseward_alarm */
    PW_PYTHON_WARNINGS,      /* lines of text */
    PW_PYTHON_TABLE_COUNT
} pw_python_table;

typedef struct pw_python_tables pw_python_tables;

pw_python_tables *pw_python_tables_create(void);
void pw_python_tables_destroy(pw_python_tables *tables);

/* A listener that adds all that it hears to the tables. */
pulseward_listener pw_python_listener(pw_python_tables *tables);

void pw_python_append(pw_python_tables *tables, pw_python_table table, const void *rows,
                      size_t size);

/* Empties a table. What it held stays readable until something is added. */
const void *pw_python_take(pw_python_tables *tables, pw_python_table table, size_t *size);

/* The options of `pulseward analyze`, with zero or NULL for one that is not given. */
typedef struct {
    const char *path;
    double rate_hz;
    const char *only;
    const char *const *channels; /* each "NAME=ROLE" */
    size_t channel_count;
    const char *const *units; /* each "NAME=UNIT" */
    size_t unit_count;
    const char *profile;
    bool high_sensitivity;
    const double *spo2_curve;
    const double *calibrations; /* of each, the time in seconds, systolic and diastolic */
    size_t calibration_count;
} pw_python_options;

/* Runs the command's own analysis, into the tables. */
bool pw_python_analyze(const pw_python_options *options, pw_python_tables *tables,
                       pulseward_error *error);

#endif
