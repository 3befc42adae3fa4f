/* What is to be exported, and in which format. */
#ifndef PW_SERVER_RECORD_EXPORT_OPTIONS_H
#define PW_SERVER_RECORD_EXPORT_OPTIONS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "server/record/store/playback.h"
#include "support/error.h"

typedef struct pw_export pw_export;

typedef struct {
    const char *name;
    const char *suffix; /* of its files */
    const char *media_type;
    /* Finds out all that could stop the writing. Sets start_ms if anything is stored. */
    bool (*prepare)(pw_export *export, pw_error *error);
    bool (*write)(pw_export *export, FILE *out, pw_error *error);
} pw_export_format;

typedef struct {
    const char *connection;
    int64_t admission_id;
    pw_time_span span;
    const pw_export_format *format;
    bool anonymous;               /* no name, record number, bed, member of staff or date */
    const atomic_bool *cancelled; /* NULL, or set by another thread to make the export fail soon */
} pw_export_options;

#endif
