/* What a file format gives recording.c. To add one, define a pw_format and recognise it there. */
#ifndef PW_PROTO_RECORDING_FORMAT_H
#define PW_PROTO_RECORDING_FORMAT_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "proto/recording/input.h"
#include "proto/recording/recording.h"
#include "proto/recording/selection.h"
#include "proto/recording/warner.h"

enum {
    /* Anything longer is more likely a clock that was set, and would take long to fill. */
    PW_LONGEST_GAP_S = 7 * 24 * 3600
};

/* A slice's worth of samples, in the file's units. */
typedef struct {
    size_t wanted[PW_MAX_CHANNELS];
    size_t counts[PW_MAX_CHANNELS]; /* 0 on entry; fewer than wanted only once a signal ends */
    double values[PW_MAX_CHANNELS][PW_MAX_FRAME_SAMPLES];
} pw_recording_block;

static inline size_t pw_recording_block_room(const pw_recording_block *block, size_t channel)
{
    return block->wanted[channel] - block->counts[channel];
}

static inline bool pw_recording_block_is_full(const pw_recording_block *block)
{
    size_t room = 0;
    for (size_t c = 0; c < PW_MAX_CHANNELS; c++) {
        room += pw_recording_block_room(block, c);
    }
    return room == 0;
}

static inline void pw_recording_block_add_missing(pw_recording_block *block, size_t channel,
                                                  size_t count)
{
    while (count-- > 0) {
        block->values[channel][block->counts[channel]++] = NAN;
    }
}

/* The input and the warner outlive a format's state; the rest lasts only while it opens. */
typedef struct {
    const char *path;
    pw_input *input;
    const pw_recording_options *options;
    const pw_warner *warner;
    double *start_s; /* for the format to set, if the file says: see pw_recording_start_s */
} pw_recording_source;

typedef struct pw_format {
    size_t state_size;

    /* Fills zeroed state, and through pw_select the layout. The rates are the file's own. */
    bool (*open)(void *state, const pw_recording_source *source, pw_selection *selection,
                 pw_layout *layout, pw_error *error);

    bool (*read)(void *state, pw_recording_block *block, pw_error *error);
    double (*progress)(const void *state);

    /* Called even if `open` failed. */
    void (*close)(void *state);
} pw_format;

extern const pw_format pw_csv_format;
extern const pw_format pw_edf_format;
extern const pw_format pw_vital_format;
extern const pw_format pw_wfdb_format;

#endif
