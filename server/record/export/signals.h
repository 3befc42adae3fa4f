/* The signals of an exported file: every channel of every stream in its span, each once. */
#ifndef PW_SERVER_RECORD_EXPORT_SIGNALS_H
#define PW_SERVER_RECORD_EXPORT_SIGNALS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/channel.h"
#include "proto/recording/marks.h"
#include "support/error.h"

enum {
    PW_MAX_BLOCK_S = 10
};

typedef struct {
    pw_channel channel;
    size_t device;  /* as review/devices.h numbers them */
    char label[17]; /* plain ASCII, short enough for EDF, and a name that `analyze` knows */
    /* The rest is found by pw_survey. min is above max if every sample is missing. */
    int32_t min;
    int32_t max;
    int32_t first;
    uint64_t sum; /* of those that are there, modulo 2^64 */
    uint64_t missing_count;
} pw_signal;

typedef struct {
    pw_signal signals[PW_MAX_CHANNELS];
    size_t count;
    pw_marks marks;       /* the first stream's curve, and the restarts that pw_survey finds */
    uint64_t block_count; /* found by pw_survey */
} pw_signal_set;

/* Finds the signal of each of the layout's channels, adding those that the set lacks. */
bool pw_signals_match(pw_signal_set *set, size_t device, const pw_layout *layout,
                      size_t signal_of[PW_MAX_CHANNELS], pw_error *error);

/* The fewest seconds that hold a whole number of every signal's samples; 0 if too many. */
unsigned pw_signals_whole_seconds(const pw_signal_set *set);

#endif
