#include "server/record/store/connection.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include <libpq-fe.h>

#include "server/record/store/sql.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"

enum {
    /* PostgreSQL cancels a slow statement itself. Silence for this much longer means it is gone. */
    GRACE_MS = 1000,
    /* libpq copies what it is given, so a large batch goes in pieces. */
    COPY_PIECE_BYTES = 64 * 1024,
};

static const char CONNECT_TIMEOUT_S[] = "3";

struct pw_database {
    PGconn *pg;
    int timeout_ms;
    int64_t deadline_ms; /* of the statement under way */
    bool broken;
};

/* libpq's messages run on with hints and a newline. */
static int first_line_length(const char *message)
{
    return (int)strcspn(message, "\n");
}

/* By SQLSTATE class: appendix A of the PostgreSQL manual. */
static pw_result_status classify(const char *sqlstate)
{
    static const struct {
        const char *prefix;
        pw_result_status status;
    } CLASSES[] = {
        {"08", PW_RESULT_UNAVAILABLE}, /* connection */
        {"22", PW_RESULT_BAD_VALUE},      {"23", PW_RESULT_CONFLICT},
        {"25", PW_RESULT_UNAVAILABLE},    /* read-only, as after a failover */
        {"40", PW_RESULT_UNAVAILABLE},    /* deadlock */
        {"42501", PW_RESULT_UNAVAILABLE}, /* not permitted, as on a disk gone read-only */
        {"53", PW_RESULT_UNAVAILABLE},    /* out of disk, memory or connections */
        {"55P03", PW_RESULT_UNAVAILABLE}, /* a lock that is not to be had */
        {"57", PW_RESULT_UNAVAILABLE},    /* shutting down, or timed out */
        {"58", PW_RESULT_UNAVAILABLE},    /* input or output failed */
        {"P0001", PW_RESULT_CONFLICT},    /* RAISE EXCEPTION */
        {"XX", PW_RESULT_UNAVAILABLE},    /* internal, as when a quota is used up */
    };
    for (size_t i = 0; i < PW_COUNT_OF(CLASSES); i++) {
        if (strncmp(sqlstate, CLASSES[i].prefix, strlen(CLASSES[i].prefix)) == 0) {
            return CLASSES[i].status;
        }
    }
    return PW_RESULT_FAILED;
}

/* Waits until the socket is ready, and takes in whatever has arrived. */
static bool await_socket(pw_database *database, short events)
{
    struct pollfd socket = {.fd = PQsocket(database->pg), .events = events};
    int ready;
    do {
        int64_t left_ms = database->deadline_ms - pw_monotonic_ms();
        ready = socket.fd < 0 ? 0 : poll(&socket, 1, left_ms > 0 ? (int)left_ms : 0);
    } while (ready < 0 && errno == EINTR);
    return ready > 0 && PQconsumeInput(database->pg);
}

static bool flush(pw_database *database)
{
    int unsent;
    while ((unsent = PQflush(database->pg)) > 0) {
        if (!await_socket(database, POLLIN | POLLOUT)) {
            return false;
        }
    }
    return unsent == 0;
}

/* Reads a command's replies to their end, or to the start of a COPY, and returns the last. */
static PGresult *await_reply(pw_database *database)
{
    PGresult *last = NULL;
    while (PQresultStatus(last) != PGRES_COPY_IN) {
        while (PQisBusy(database->pg)) {
            if (!await_socket(database, POLLIN)) {
                PQclear(last);
                return NULL;
            }
        }
        PGresult *next = PQgetResult(database->pg);
        if (next == NULL) {
            break;
        }
        PQclear(last);
        last = next;
    }
    return last;
}

/* Only the primary message is kept: the detail quotes rows, and so patients' names. */
static void describe_failure(pw_database *database, pw_result *result)
{
    const char *sqlstate = PQresultErrorField(result->rows, PG_DIAG_SQLSTATE);
    if (sqlstate != NULL && PQstatus(database->pg) == CONNECTION_OK) {
        result->status = classify(sqlstate);
        pw_error_set(&result->error, "%s",
                     PQresultErrorField(result->rows, PG_DIAG_MESSAGE_PRIMARY));
    } else {
        database->broken = true;
        result->status = PW_RESULT_UNAVAILABLE;
        pw_error_set(&result->error, "%s; check that PostgreSQL is running",
                     PQstatus(database->pg) == CONNECTION_OK
                         ? "the database does not answer"
                         : "the connection to the database was lost");
    }
    pw_result_free(result);
}

/* False if there is no point in sending. */
static bool start_command(pw_database *database)
{
    database->deadline_ms = pw_monotonic_ms() + database->timeout_ms + GRACE_MS;
    return !database->broken;
}

static void finish_command(pw_database *database, bool sent, pw_result *result)
{
    *result = (pw_result){.rows = sent && flush(database) ? await_reply(database) : NULL};
    ExecStatusType status = PQresultStatus(result->rows);
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK && status != PGRES_COPY_IN) {
        describe_failure(database, result);
        return;
    }
    result->row_count = (size_t)PQntuples(result->rows);
    result->rows_changed = strtoull(PQcmdTuples(result->rows), NULL, 10);
}

/* For a command whose rows nobody wants. */
static bool discard(pw_result *result, pw_error *error)
{
    pw_result_free(result);
    return result->status == PW_RESULT_OK || PW_FAIL(error, "%s", result->error.message);
}

void pw_connection_execute(pw_database *database, const pw_query *query, pw_result *result)
{
    const char *values[PW_QUERY_MAX_PARAMETERS];
    for (size_t i = 0; i < query->count; i++) {
        values[i] = pw_query_value(query, i);
    }
    bool sent = start_command(database) &&
                PQsendQueryParams(database->pg, query->file->data, (int)query->count, NULL, values,
                                  NULL, NULL, 0);
    finish_command(database, sent, result);
    if (result->status == PW_RESULT_FAILED) {
        pw_error_prefix(&result->error, "%s", query->file->name);
    }
}

bool pw_database_run(pw_database *database, const pw_query *query, pw_result *result,
                     pw_error *error)
{
    pw_result unwanted;
    pw_result *outcome = result != NULL ? result : &unwanted;
    pw_connection_execute(database, query, outcome);
    return (result != NULL && result->status == PW_RESULT_OK) || discard(outcome, error);
}

bool pw_connection_run_script(pw_database *database, const char *sql, pw_error *error)
{
    pw_result result;
    finish_command(database, start_command(database) && PQsendQuery(database->pg, sql), &result);
    return discard(&result, error);
}

static bool send_copy_data(pw_database *database, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += COPY_PIECE_BYTES) {
        size_t piece = size - at < COPY_PIECE_BYTES ? size - at : COPY_PIECE_BYTES;
        if (PQputCopyData(database->pg, bytes + at, (int)piece) != 1 || !flush(database)) {
            return false;
        }
    }
    return true;
}

bool pw_connection_copy(pw_database *database, const pw_query *query, const void *rows, size_t size,
                        pw_error *error)
{
    /* The signature, then zeros for the flags and for the length of the header's extension. */
    static const char HEADER[19] = "PGCOPY\n\377\r\n";
    static const char TRAILER[2] = {'\377', '\377'};

    if (!pw_database_run(database, query, NULL, error)) {
        return false;
    }
    bool sent =
        send_copy_data(database, HEADER, sizeof HEADER) && send_copy_data(database, rows, size) &&
        send_copy_data(database, TRAILER, sizeof TRAILER) && PQputCopyEnd(database->pg, NULL) == 1;
    pw_result result;
    finish_command(database, sent, &result);
    return discard(&result, error);
}

bool pw_connection_is_broken(const pw_database *database)
{
    return database->broken;
}

bool pw_connection_is_away(const char *connection)
{
    const char *const keys[] = {"connect_timeout", "dbname", NULL};
    const char *const values[] = {CONNECT_TIMEOUT_S, connection, NULL};
    PGPing answer = PQpingParams(keys, values, true);
    return answer == PQPING_NO_RESPONSE || answer == PQPING_REJECT;
}

static void log_notice(void *context, const char *message)
{
    (void)context;
    pw_log(PW_LOG_WARNING, "database: %.*s", first_line_length(message), message);
}

static bool dial(pw_database *database, const char *connection, pw_error *error)
{
    /* libpq's own complaint would quote the string, password and all. */
    PQconninfoOption *options = PQconninfoParse(connection, NULL);
    if (options == NULL) {
        return PW_FAIL(error, "the database connection is not a libpq connection string; write it "
                              "like \"host=localhost dbname=pulseward user=pulseward\"");
    }
    PQconninfoFree(options);

    /* The connection string overrides the settings before it, but not the one after. */
    const char *const keys[] = {"connect_timeout", "target_session_attrs", "application_name",
                                "dbname",          "client_encoding",      NULL};
    const char *const values[] = {CONNECT_TIMEOUT_S, "read-write", "pulseward",
                                  connection,        "UTF8",       NULL};
    database->pg = PQconnectdbParams(keys, values, true);
    if (PQstatus(database->pg) != CONNECTION_OK || PQsetnonblocking(database->pg, true) != 0) {
        const char *message = PQerrorMessage(database->pg);
        return PW_FAIL(error,
                       "cannot reach the database (%.*s); check that PostgreSQL is running and "
                       "that [database] connection is right",
                       first_line_length(message), message);
    }
    PQsetNoticeProcessor(database->pg, log_notice, NULL);

    const char *encoding = PQparameterStatus(database->pg, "server_encoding");
    if (encoding == NULL || strcmp(encoding, "UTF8") != 0) {
        return PW_FAIL(error, "the database cannot hold names in every script; create it with "
                              "`createdb --encoding UTF8 --template template0`");
    }
    return true;
}

static bool configure(pw_database *database, pw_error *error)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/configure.sql");
    pw_query_add_integer(&query, database->timeout_ms);
    return pw_database_run(database, &query, NULL, error);
}

/* An idle connection has nothing to read, unless the server has hung up on it. */
static bool is_usable(const pw_database *database)
{
    struct pollfd socket = {.fd = PQsocket(database->pg), .events = POLLIN};
    return !database->broken && poll(&socket, 1, 0) == 0;
}

bool pw_connection_ensure(pw_database **database, const char *connection, int timeout_ms,
                          pw_error *error)
{
    if (*database != NULL && is_usable(*database)) {
        return true;
    }
    pw_database_close(*database);
    *database = NULL;

    pw_database *fresh = pw_allocate(sizeof *fresh);
    fresh->timeout_ms = timeout_ms;
    if (!dial(fresh, connection, error) || !configure(fresh, error)) {
        pw_database_close(fresh);
        return false;
    }
    *database = fresh;
    return true;
}

void pw_database_close(pw_database *database)
{
    if (database != NULL) {
        PQfinish(database->pg);
        free(database);
    }
}
