/* Chooses a recording's channels from its signals, by their names and the user's options. */
#ifndef PW_PROTO_RECORDING_SELECTION_H
#define PW_PROTO_RECORDING_SELECTION_H

#include <stdbool.h>
#include <stddef.h>

#include "proto/recording/names.h"
#include "proto/recording/recording.h"
#include "proto/recording/units.h"
#include "proto/recording/warner.h"

enum {
    PW_MAX_SIGNALS = 256
};

typedef struct {
    size_t count;
    bool all_waves; /* unlike a table's columns, which may hold counters and notes */
    char names[PW_MAX_SIGNALS][PW_NAME_SIZE];
    char units[PW_MAX_SIGNALS][PW_UNIT_SIZE]; /* empty where the name may give it instead */
    double zeros[PW_MAX_SIGNALS];             /* the value that stands for zero */
    bool is_no_wave[PW_MAX_SIGNALS];          /* it was seen to hold text, a count or a constant */
    bool is_labelled; /* each value has its name beside it, and so its place means nothing */
} pw_signal_list;

typedef struct {
    size_t signals[PW_MAX_CHANNELS]; /* the signal that each channel is */
    double factors[PW_MAX_CHANNELS]; /* from its unit to its role's */
    double zeros[PW_MAX_CHANNELS];   /* taken off before the factor */
    bool has_unit[PW_MAX_CHANNELS];  /* one with a size was stated */
    /*
     * The first `wave_count` channels have roles. Any others are a monitor's numbers. A channel may
     * have a metric as well as a role, since only its rate tells which of them RESP is.
     */
    size_t wave_count;
    bool has_numbers;                   /* some channel has a metric and no role */
    pw_metric metrics[PW_MAX_CHANNELS]; /* PW_METRIC_COUNT for none */
    int time_signal;                    /* -1 if there is none */
    double time_unit_s;                 /* 0 if its name does not say */
} pw_selection;

/*
 * Sets the layout's count and each channel's name, role and qualifier. A signal that --channel
 * names comes before those of the same role that were found by name, and so is the one used.
 */
bool pw_select(const pw_signal_list *signals, const pw_recording_options *options,
               const pw_warner *warner, pw_selection *selection, pw_layout *layout,
               pw_error *error);

/* Once the rates are known: whether the channels are a monitor's numbers, with no usable wave. */
bool pw_selection_is_numerics(const pw_selection *selection, const pw_layout *layout);

/* Whether the name means anything, by itself or through the options. */
bool pw_name_is_known(const char *name, const pw_recording_options *options);

#endif
