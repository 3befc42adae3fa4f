/* What is known of a stream that has ended, by which ingest judges whose it is. */
#ifndef PW_SERVER_INGEST_STREAM_HISTORY_H
#define PW_SERVER_INGEST_STREAM_HISTORY_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/id.h"
#include "server/record/store/database.h"

typedef struct {
    char gateway_id[PW_ID_SIZE]; /* that offers it */
    uint64_t boot_id;
    int64_t from_ms; /* it surely ran from then until then, by the server's wall clock */
    int64_t to_ms;
} pw_offered_stream;

/* All zeros is a stream that was never seen, and that nothing speaks against. */
typedef struct {
    bool of_other_gateway;
    bool filed;    /* some of it is under a patient of this gateway */
    bool overlaps; /* in time, another stream that is */
} pw_stream_history;

/* Blocks. It connects if `*database` is NULL or broken, and the caller closes that in the end. */
bool pw_stream_history_read(pw_database **database, const char *connection,
                            const pw_offered_stream *stream, pw_stream_history *history,
                            pw_error *error);

#endif
