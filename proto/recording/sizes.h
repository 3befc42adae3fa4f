/*
 * Warns when the size of a signal suggests another unit than the one it is read in. It never
 * converts: a tiny ECG may be in volts, and it may be asystole.
 */
#ifndef PW_PROTO_RECORDING_SIZES_H
#define PW_PROTO_RECORDING_SIZES_H

#include <stdbool.h>

#include "proto/recording/selection.h"

/* All zeros checks nothing. It borrows the layout and the warner. */
typedef struct {
    const pw_layout *layout;
    const pw_warner *warner;
    struct {
        bool is_pending;
        bool has_unit;
        size_t count;
        float least;
        float most;
    } channels[PW_MAX_CHANNELS];
} pw_size_check;

void pw_size_check_init(pw_size_check *check, const pw_layout *layout,
                        const pw_selection *selection, const pw_warner *warner);
void pw_size_check_push(pw_size_check *check, const pw_slice *slice, bool is_last);

#endif
