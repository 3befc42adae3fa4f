/*
 * An export's waveforms on one unbroken timeline, in blocks of a few seconds.
 *
 * Within a stream the sample clock rules, so that no sample is moved, dropped or doubled. The wall
 * clock places each stream, to the nearest second.
 * Devices that ran at the same time lie side by side, each with signals of its own. Whatever is not
 * stored is PW_SAMPLE_MISSING.
 */
#ifndef PW_SERVER_RECORD_EXPORT_BLOCKS_H
#define PW_SERVER_RECORD_EXPORT_BLOCKS_H

#include "server/record/export/state.h"

typedef struct {
    uint64_t number;
    unsigned seconds;
    bool empty; /* no frame is stored for it */
    /* A bit for each of its frames, set where the first device's pipeline restarted. */
    uint64_t fresh_frames;
    /* By signal. A rate that gives no whole number of samples has counts that vary by one. */
    uint64_t first_index[PW_MAX_CHANNELS];
    size_t counts[PW_MAX_CHANNELS];
    int32_t *samples[PW_MAX_CHANNELS];
} pw_export_block;

typedef void pw_export_block_handler(pw_export *export, const pw_export_block *block, FILE *out);

/* Hands over every block in turn. The export's signals and its start must be known. */
bool pw_blocks_play(pw_export *export, pw_export_block_handler *handler, FILE *out,
                    pw_error *error);

/* The low `size` bytes of a value, least first, as EDF and WFDB have them. */
void pw_blocks_put(FILE *out, int32_t value, size_t size);

#endif
