#include "server/ingest/stream_history.h"

#include "server/record/store/connection.h"

extern const pw_embedded_set pw_ingest_sql;

enum {
    STATEMENT_TIMEOUT_MS = 5000
};

/* The columns of stream_history.sql. */
enum {
    OF_OTHER_GATEWAY,
    FILED,
    OVERLAPS,
};

/* A gateway can state any time. */
static int64_t storable(int64_t wall_ms)
{
    if (wall_ms < PW_QUERY_MIN_WALL_MS) {
        return PW_QUERY_MIN_WALL_MS;
    }
    return wall_ms > PW_QUERY_MAX_WALL_MS ? PW_QUERY_MAX_WALL_MS : wall_ms;
}

bool pw_stream_history_read(pw_database **database, const char *connection,
                            const pw_offered_stream *stream, pw_stream_history *history,
                            pw_error *error)
{
    pw_query query = pw_query_named(&pw_ingest_sql, "sql/stream_history.sql");
    pw_query_add_text(&query, stream->gateway_id);
    pw_query_add_integer(&query, (int64_t)stream->boot_id);
    pw_query_add_time(&query, storable(stream->from_ms));
    pw_query_add_time(&query, storable(stream->to_ms));
    pw_result result;
    if (!pw_connection_ensure(database, connection, STATEMENT_TIMEOUT_MS, error) ||
        !pw_database_run(*database, &query, &result, error)) {
        return false;
    }
    *history = (pw_stream_history){
        .of_other_gateway = pw_result_flag(&result, 0, OF_OTHER_GATEWAY),
        .filed = pw_result_flag(&result, 0, FILED),
        .overlaps = pw_result_flag(&result, 0, OVERLAPS),
    };
    pw_result_free(&result);
    return true;
}
