/* What each signal of a recording is: by its name and unit, and then by the user's options. */
#ifndef PW_PROTO_RECORDING_MEANINGS_H
#define PW_PROTO_RECORDING_MEANINGS_H

#include <stdbool.h>

#include "proto/recording/selection.h"

typedef struct {
    pw_role role; /* or PW_NO_ROLE */
    float qualifier;
    pw_metric metric; /* or PW_METRIC_COUNT */
    char unit[PW_UNIT_SIZE];
    bool is_time;
    double time_unit_s;
    bool assigned; /* by --channel */
    bool chosen;
} pw_meaning;

typedef struct {
    const pw_signal_list *signals;
    pw_meaning of[PW_MAX_SIGNALS];
} pw_meanings;

/* Names for a message, between commas. All zeros is empty. */
typedef struct {
    char text[240];
} pw_name_list;

/* A name that does not fit becomes an ellipsis. */
void pw_name_list_add(pw_name_list *list, const char *name);
pw_name_list pw_name_list_of(const pw_signal_list *signals);

/* `meanings` must be zeroed. It borrows the signals. */
bool pw_meanings_settle(pw_meanings *meanings, const pw_signal_list *signals,
                        const pw_recording_options *options, const pw_warner *warner,
                        pw_error *error);

/* The signal that `length` bytes of an option name. If there is none: -1, and the error. */
int pw_meanings_find(const pw_meanings *meanings, const char *option, const char *text,
                     size_t length, pw_error *error);

#endif
