/*
 * Stored waveforms, turned back into frames. A playback belongs to its creator, starts as all
 * zeros, and holds nothing that needs freeing.
 */
#ifndef PW_SERVER_RECORD_STORE_PLAYBACK_H
#define PW_SERVER_RECORD_STORE_PLAYBACK_H

#include <stdbool.h>
#include <stdint.h>

#include "server/record/store/chunk.h"
#include "server/record/store/query.h"
#include "server/record/store/result.h"

/* From `from_ms` up to but not including `to_ms`, on the wall clock. */
typedef struct {
    int64_t from_ms;
    int64_t to_ms;
} pw_time_span;

typedef struct {
    /* Of the frame that is being handed over. */
    int64_t stream_id;
    pw_layout layout;
    int64_t wall_ms;
    bool fresh; /* the bed's pipeline restarted with it */

    uint8_t bytes[PW_CHUNK_MAX_BYTES];
    int32_t room[PW_CHUNK_MAX_SAMPLES];
} pw_playback;

/* The frame's samples last for the call. False stops the playback with this error. */
typedef bool pw_playback_handler(void *context, const pw_playback *playback, const pw_frame *frame,
                                 pw_error *error);

/*
 * Selects the chunks that have an admission's frames in the span, oldest first; 0 is no limit.
 * A stream's chunks keep the order of their frames, so their dates go back where the clock did.
 */
pw_query pw_playback_query(int64_t admission_id, pw_time_span span, int64_t max_chunks);

/* Hands over each frame that begins in the span, from all or some of the rows of that query. */
bool pw_playback_play(pw_playback *playback, const pw_result *rows, pw_time_span span,
                      pw_playback_handler *handler, void *context, pw_error *error);

#endif
