/*
 * Draws stored waveforms again. Only raw samples are kept, so the traces that a screen showed, and
 * the figures behind them, come from running those through a pipeline once more. Each
 * device has its own, as it had at the bedside.
 */
#ifndef PW_SERVER_RECORD_REVIEW_REDRAW_H
#define PW_SERVER_RECORD_REVIEW_REDRAW_H

#include <stdbool.h>

#include "server/record/store/playback.h"
#include "support/buffer.h"

enum {
    PW_REDRAW_MAX_SPAN_MS = 120 * 1000
};

/* Selects what pw_redraw needs, which starts before the span, so that filters can settle. */
pw_query pw_redraw_query(int64_t admission_id, pw_time_span span);

/*
 * Appends the JSON of the waves route. With `raw`, the waves are the sensors' own channels. This
 * takes tens of milliseconds, so it is not for the event loop.
 */
bool pw_redraw(const pw_result *rows, pw_time_span span, bool raw, pw_buffer *json,
               pw_error *error);

#endif
