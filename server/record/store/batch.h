/* What the recorder commits in one transaction. Its size is fixed, which bounds the time taken. */
#ifndef PW_SERVER_RECORD_STORE_BATCH_H
#define PW_SERVER_RECORD_STORE_BATCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "algorithms/catalog/metric.h"
#include "proto/id.h"

/* A second of 1,000 beds fits. */
enum {
    PW_BATCH_TRENDS = 4096,
    PW_BATCH_CHUNK_BYTES = 1024 * 1024,
};

/* The readings at the end of one second of a stream. */
typedef struct {
    char gateway_id[PW_ID_SIZE];
    uint64_t boot_id;
    uint64_t second; /* since the stream began */
    int64_t admission_id;
    int64_t wall_ms; /* a whole second */
    /* Seconds of the wall clock that it fills, up to that one: 1, or 0 or 2 to follow a drift. */
    int row_count;
    float values[PW_METRIC_COUNT]; /* NAN where withheld */
} pw_trend_row;

/* Consecutive frames of one stream and one admission, in borrowed memory. */
typedef struct {
    const char *gateway_id;
    uint64_t boot_id;
    const char *layout_json;
    int64_t admission_id;
    int64_t started_ms;
    int64_t ended_ms;
    uint64_t first_sequence;
    size_t frame_count;
    bool fresh;           /* it is its track's first */
    const uint8_t *bytes; /* from pw_chunk_pack */
    size_t size;
} pw_chunk_row;

typedef struct pw_batch {
    struct pw_batch *next;
    size_t trend_count;
    size_t chunk_bytes;
    pw_trend_row trends[PW_BATCH_TRENDS];
    uint8_t chunks[PW_BATCH_CHUNK_BYTES]; /* rows of staged_chunks, ready for COPY */
} pw_batch;

/* Leaves the arrays untouched, so that a small ward's batch takes little real memory. */
void pw_batch_clear(pw_batch *batch);

/* Each is false if the row does not fit. Any row fits in an empty batch. */
bool pw_batch_add_trend(pw_batch *batch, const pw_trend_row *row);
bool pw_batch_add_chunk(pw_batch *batch, const pw_chunk_row *row);

#endif
