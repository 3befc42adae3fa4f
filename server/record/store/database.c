#include "server/record/store/database.h"

#include <string.h>

#include <zlib.h>

#include "server/record/store/connection.h"
#include "server/record/store/migrate.h"
#include "server/record/store/sql.h"
#include "support/buffer.h"

enum {
    /* Somebody waits at a terminal, but a migration may have a large table to go through. */
    COMMAND_TIMEOUT_MS = 10 * 60 * 1000
};

pw_database *pw_database_connect(const char *connection, pw_error *error)
{
    pw_database *database = NULL;
    return pw_connection_ensure(&database, connection, COMMAND_TIMEOUT_MS, error) ? database : NULL;
}

pw_database *pw_database_open(const char *connection, pw_error *error)
{
    pw_database *database = pw_database_connect(connection, error);
    if (database != NULL && !pw_migrate(database, &pw_store_migrations, error)) {
        pw_database_close(database);
        return NULL;
    }
    return database;
}

bool pw_database_check_settings(const char *connection, pw_error *error)
{
    if (pw_connection_is_away(connection)) {
        return true;
    }
    pw_database *database = pw_database_connect(connection, error);
    bool accepted = database != NULL;
    pw_database_close(database);
    return accepted;
}

uint32_t pw_database_fingerprint(const char *connection)
{
    uLong crc = crc32_z(0, (const Bytef *)connection, strlen(connection));
    for (size_t i = 0; i < pw_store_migrations.count; i++) {
        const pw_embedded_file *migration = &pw_store_migrations.files[i];
        crc = crc32_z(crc, (const Bytef *)migration->data, migration->size);
    }
    return (uint32_t)crc;
}

bool pw_database_transact(pw_database *database,
                          bool (*work)(pw_database *database, void *context, pw_error *error),
                          void *context, pw_error *error)
{
    if (!pw_connection_run_script(database, "BEGIN", error)) {
        return false;
    }
    if (work(database, context, error)) {
        return pw_connection_run_script(database, "COMMIT", error);
    }
    /* If this fails the connection is lost, which rolls back too. */
    pw_error ignored;
    pw_connection_run_script(database, "ROLLBACK", &ignored);
    return false;
}

bool pw_database_hold_snapshot(pw_database *database, pw_error *error)
{
    return pw_connection_run_script(database, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
                                    error);
}

static bool open_cursor(pw_database *database, const pw_query *query, pw_error *error)
{
    pw_buffer text = {0};
    pw_buffer_printf(&text, "DECLARE pages NO SCROLL CURSOR FOR\n%s", query->file->data);
    pw_query declare = *query;
    declare.file = &(pw_embedded_file){.name = query->file->name, .data = text.data};
    bool ok = pw_database_run(database, &declare, NULL, error);
    pw_buffer_free(&text);
    return ok;
}

bool pw_database_read_pages(pw_database *database, const pw_query *query, pw_page_handler *handler,
                            void *context, pw_error *error)
{
    pw_query fetch = pw_query_named(&pw_store_sql, "sql/fetch_page.sql");
    pw_result page;
    bool ok = open_cursor(database, query, error);
    while (ok && pw_database_run(database, &fetch, &page, error)) {
        bool ended = page.row_count == 0;
        ok = ended || handler(context, &page, error);
        pw_result_free(&page);
        if (ended) {
            return pw_connection_run_script(database, "CLOSE pages", error);
        }
    }
    return false;
}
