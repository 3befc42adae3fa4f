#include "server/record/store/batch.h"

#include <string.h>

#include "server/record/store/copy.h"

enum {
    CHUNK_COLUMNS = 10 /* of staged_chunks, in sql/writer_prepare.sql */
};

void pw_batch_clear(pw_batch *batch)
{
    batch->next = NULL;
    batch->trend_count = 0;
    batch->chunk_bytes = 0;
}

bool pw_batch_add_trend(pw_batch *batch, const pw_trend_row *row)
{
    if (batch->trend_count == PW_BATCH_TRENDS) {
        return false;
    }
    batch->trends[batch->trend_count++] = *row;
    return true;
}

bool pw_batch_add_chunk(pw_batch *batch, const pw_chunk_row *row)
{
    size_t gateway_size = strlen(row->gateway_id);
    size_t layout_size = strlen(row->layout_json);
    size_t most = PW_COPY_ROW_BYTES + (size_t)CHUNK_COLUMNS * PW_COPY_FIELD_BYTES + gateway_size +
                  layout_size + row->size;
    if (most > sizeof batch->chunks - batch->chunk_bytes) {
        return false;
    }
    uint8_t *at = pw_copy_row(batch->chunks + batch->chunk_bytes, CHUNK_COLUMNS);
    at = pw_copy_bytes(at, row->gateway_id, gateway_size);
    at = pw_copy_bigint(at, (int64_t)row->boot_id);
    at = pw_copy_bytes(at, row->layout_json, layout_size);
    at = pw_copy_bigint(at, row->admission_id);
    at = pw_copy_time(at, row->started_ms);
    at = pw_copy_time(at, row->ended_ms);
    at = pw_copy_bigint(at, (int64_t)row->first_sequence);
    at = pw_copy_bigint(at, (int64_t)row->frame_count);
    at = pw_copy_flag(at, row->fresh);
    at = pw_copy_bytes(at, row->bytes, row->size);
    batch->chunk_bytes = (size_t)(at - batch->chunks);
    return true;
}
