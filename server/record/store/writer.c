#include "server/record/store/writer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/record/store/connection.h"
#include "server/record/store/copy.h"
#include "server/record/store/row_id.h"
#include "server/record/store/sql.h"
#include "support/memory.h"

enum {
    STATEMENT_TIMEOUT_MS = 10000,
    /* Slots are never reused, so there may be more than this program has metrics. */
    MAX_SLOTS = 256,
    TREND_COLUMNS = 7, /* of staged_trends, in sql/writer_prepare.sql */
    MAX_TREND_BYTES = PW_COPY_ROW_BYTES + TREND_COLUMNS * PW_COPY_FIELD_BYTES + PW_ID_SIZE +
                      PW_COPY_ARRAY_BYTES + MAX_SLOTS * PW_COPY_ELEMENT_BYTES,
};

struct pw_writer {
    pw_recorder_options options;
    pw_database *database;         /* NULL, or prepared */
    size_t slots[PW_METRIC_COUNT]; /* where each metric goes in trends.readings, from 0 */
    uint8_t trend_rows[256 * 1024];
    char connection[];
};

typedef struct {
    pw_writer *writer;
    const pw_batch *batch;
    pw_result runs;
} transaction;

pw_writer *pw_writer_create(const pw_recorder_options *options)
{
    pw_writer *writer = pw_allocate(sizeof *writer + strlen(options->connection) + 1);
    writer->options = *options;
    memcpy(writer->connection, options->connection, strlen(options->connection) + 1);
    return writer;
}

void pw_writer_destroy(pw_writer *writer)
{
    pw_database_close(writer->database);
    free(writer);
}

static bool find_slot(pw_writer *writer, pw_metric metric, pw_error *error)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/writer_metric_slot.sql");
    pw_query_add_text(&query, pw_metrics[metric].name);
    pw_result result;
    if (!pw_database_run(writer->database, &query, &result, error)) {
        return false;
    }
    writer->slots[metric] = (size_t)pw_result_integer(&result, 0, 0) - 1;
    pw_result_free(&result);
    return writer->slots[metric] < MAX_SLOTS ||
           PW_FAIL(error, "the table metrics has more than %d slots", MAX_SLOTS);
}

/* The writer is connected for as long as a server runs, so it is the first to see a database. */
static bool resume_row_ids(pw_database *database, pw_error *error)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/writer_highest_row_id.sql");
    pw_result result;
    if (!pw_database_run(database, &query, &result, error)) {
        return false;
    }
    pw_row_id_resume_after(pw_result_integer(&result, 0, 0));
    pw_result_free(&result);
    return true;
}

static bool connect_if_needed(pw_writer *writer, pw_error *error)
{
    if (writer->database != NULL) {
        return true;
    }
    pw_query prepare = pw_query_named(&pw_store_sql, "sql/writer_prepare.sql");
    bool ok =
        pw_connection_ensure(&writer->database, writer->connection, STATEMENT_TIMEOUT_MS, error) &&
        pw_connection_run_script(writer->database, prepare.file->data, error) &&
        resume_row_ids(writer->database, error);
    for (pw_metric metric = 0; ok && metric < PW_METRIC_COUNT; metric++) {
        ok = find_slot(writer, metric, error);
    }
    return ok;
}

/* After any failure the next try connects again, perhaps on another host. Returns false. */
static bool disconnect(pw_writer *writer)
{
    pw_database_close(writer->database);
    writer->database = NULL;
    return false;
}

static uint8_t *encode_trend(const pw_writer *writer, const pw_trend_row *row, uint8_t *at)
{
    float readings[MAX_SLOTS];
    size_t length = 0;
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        if (isnan(row->values[metric])) {
            continue;
        }
        while (length <= writer->slots[metric]) {
            readings[length++] = NAN;
        }
        readings[writer->slots[metric]] = row->values[metric];
    }
    at = pw_copy_row(at, TREND_COLUMNS);
    at = pw_copy_bytes(at, row->gateway_id, strlen(row->gateway_id));
    at = pw_copy_bigint(at, (int64_t)row->boot_id);
    at = pw_copy_bigint(at, (int64_t)row->second);
    at = pw_copy_bigint(at, row->admission_id);
    at = pw_copy_time(at, row->wall_ms);
    at = pw_copy_bigint(at, row->row_count);
    return pw_copy_reals(at, readings, length);
}

static bool write_trends(pw_writer *writer, const pw_batch *batch, pw_error *error)
{
    pw_query copy = pw_query_named(&pw_store_sql, "sql/writer_copy_trends.sql");
    for (size_t i = 0; i < batch->trend_count;) {
        size_t size = 0;
        while (i < batch->trend_count && size + MAX_TREND_BYTES <= sizeof writer->trend_rows) {
            uint8_t *end = encode_trend(writer, &batch->trends[i++], writer->trend_rows + size);
            size = (size_t)(end - writer->trend_rows);
        }
        if (!pw_connection_copy(writer->database, &copy, writer->trend_rows, size, error)) {
            return false;
        }
    }
    pw_query merge = pw_query_named(&pw_store_sql, "sql/writer_merge_trends.sql");
    return pw_database_run(writer->database, &merge, NULL, error);
}

static bool write_chunks(pw_database *database, const pw_batch *batch, pw_result *runs,
                         pw_error *error)
{
    pw_query copy = pw_query_named(&pw_store_sql, "sql/writer_copy_chunks.sql");
    pw_query merge = pw_query_named(&pw_store_sql, "sql/writer_merge_chunks.sql");
    return pw_connection_copy(database, &copy, batch->chunks, batch->chunk_bytes, error) &&
           pw_database_run(database, &merge, runs, error);
}

static bool write_batch(pw_database *database, void *context, pw_error *error)
{
    transaction *work = context;
    const pw_batch *batch = work->batch;
    return (batch->trend_count == 0 || write_trends(work->writer, batch, error)) &&
           (batch->chunk_bytes == 0 || write_chunks(database, batch, &work->runs, error));
}

static void report_runs(const pw_writer *writer, const pw_result *runs)
{
    for (size_t row = 0; row < runs->row_count; row++) {
        pw_stored_run run = {
            .gateway_id = pw_result_text(runs, row, 0),
            .boot_id = (uint64_t)pw_result_integer(runs, row, 1),
            .first = (uint64_t)pw_result_integer(runs, row, 2),
            .end = (uint64_t)pw_result_integer(runs, row, 3),
        };
        writer->options.on_stored(writer->options.context, &run);
    }
}

bool pw_writer_write(pw_writer *writer, const pw_batch *batch, pw_error *error)
{
    transaction work = {.writer = writer, .batch = batch};
    bool committed = connect_if_needed(writer, error) &&
                     pw_database_transact(writer->database, write_batch, &work, error);
    if (committed) {
        report_runs(writer, &work.runs);
    }
    pw_result_free(&work.runs);
    return committed || disconnect(writer);
}

bool pw_writer_close_minutes(pw_writer *writer, pw_error *error)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/writer_close_minutes.sql");
    bool ok =
        connect_if_needed(writer, error) && pw_database_run(writer->database, &query, NULL, error);
    return ok || disconnect(writer);
}
