#include "server/record/store/playback.h"

#include <inttypes.h>
#include <string.h>

#include "server/record/store/layout_json.h"
#include "server/record/store/sql.h"

/* The columns of playback.sql. */
enum {
    STREAM_ID,
    LAYOUT,
    STARTED_MS,
    ENDED_MS,
    FIRST_SEQUENCE,
    FRAME_COUNT,
    SKIP_COUNT,
    FRESH,
    SAMPLES_HEX,
};

pw_query pw_playback_query(int64_t admission_id, pw_time_span span, int64_t max_chunks)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/playback.sql");
    pw_query_add_id(&query, admission_id);
    pw_query_add_time(&query, span.from_ms);
    pw_query_add_time(&query, span.to_ms);
    pw_query_add_id(&query, max_chunks);
    return query;
}

static int digit_value(char digit)
{
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

static bool unpack_row(pw_playback *playback, const pw_result *rows, size_t row, pw_chunk *chunk)
{
    int64_t stream_id = pw_result_integer(rows, row, STREAM_ID);
    if (stream_id != playback->stream_id &&
        !pw_layout_from_json(pw_result_text(rows, row, LAYOUT), &playback->layout)) {
        return false;
    }
    playback->stream_id = stream_id;

    const char *hex = pw_result_text(rows, row, SAMPLES_HEX);
    size_t size = strlen(hex) / 2;
    if (size > sizeof playback->bytes) {
        return false;
    }
    for (size_t i = 0; i < size; i++) {
        playback->bytes[i] = (uint8_t)(digit_value(hex[2 * i]) << 4 | digit_value(hex[2 * i + 1]));
    }
    return pw_chunk_unpack(chunk, playback->bytes, size, &playback->layout, playback->room);
}

static pw_frame frame_at(const pw_chunk *chunk, const pw_layout *layout, size_t index)
{
    pw_frame frame = {.sequence = chunk->first_sequence + index};
    for (size_t c = 0; c < layout->count; c++) {
        frame.samples[c] =
            chunk->samples[c] + pw_chunk_sample_count(chunk, &layout->channels[c], index);
    }
    return frame;
}

bool pw_playback_play(pw_playback *playback, const pw_result *rows, pw_time_span span,
                      pw_playback_handler *handler, void *context, pw_error *error)
{
    for (size_t row = 0; row < rows->row_count; row++) {
        int64_t first = pw_result_integer(rows, row, FIRST_SEQUENCE);
        int64_t count = pw_result_integer(rows, row, FRAME_COUNT);
        int64_t skip = pw_result_integer(rows, row, SKIP_COUNT);
        pw_chunk chunk = {.first_sequence = (uint64_t)(first - skip)};
        if (!unpack_row(playback, rows, row, &chunk) || skip < 0 ||
            skip + count > (int64_t)chunk.frame_count) {
            return PW_FAIL(error,
                           "frame %" PRId64 " of stream %" PRId64 " is damaged, or was stored by a "
                           "newer Pulseward; choose a span without it",
                           first, pw_result_integer(rows, row, STREAM_ID));
        }
        int64_t started_ms = pw_result_integer(rows, row, STARTED_MS);
        int64_t length_ms = pw_result_integer(rows, row, ENDED_MS) - started_ms;
        for (int64_t i = 0; i < count; i++) {
            playback->wall_ms = started_ms + length_ms * i / count;
            playback->fresh = i == 0 && pw_result_flag(rows, row, FRESH);
            pw_frame frame = frame_at(&chunk, &playback->layout, (size_t)(skip + i));
            if (playback->wall_ms >= span.from_ms && playback->wall_ms < span.to_ms &&
                !handler(context, playback, &frame, error)) {
                return false;
            }
        }
    }
    return true;
}
