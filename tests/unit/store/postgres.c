#include "tests/unit/store/postgres.h"

#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/admin/demo/process.h"
#include "server/record/store/connection.h"
#include "server/record/store/migrate.h"
#include "server/record/store/sql.h"
#include "support/text.h"

static char folder[] = "/tmp/pulseward-store-XXXXXX";
static pw_path program;
static pw_path data;
static pw_path connection;
static pw_process server;
static pw_database *database;

static void succeed(bool ok, const pw_error *error)
{
    if (!ok) {
        fail_msg("%s", error->message);
    }
}

void postgres_start(void)
{
    pw_error error;
    succeed(pw_process_start(&server, &error), &error);
    while (!pw_connection_ensure(&database, connection.text, 60000, &error)) {
        succeed(pw_process_check(&server, &error), &error);
        pw_sleep_ms(10);
    }
}

void postgres_stop(void)
{
    pw_process_stop(&server);
}

int postgres_create(void **state)
{
    (void)state;
    assert_true(pw_process_find("postgres", "/usr/lib/postgresql/*/bin", &program));
    assert_non_null(mkdtemp(folder));
    data = pw_path_format("%s/data", folder);
    connection = pw_path_format("host=%s user=pulseward dbname=postgres", folder);

    static const char *const ARGUMENTS[] = {program.text,          "-D", data.text, "-k", folder,
                                            "--listen_addresses=", NULL};
    server = (pw_process){
        .name = "database",
        .logs = folder,
        .arguments = ARGUMENTS,
        .folder = folder,
        .user = "postgres",
        .stop_signal = SIGINT,
    };

    pw_path initdb_program = pw_path_format("%s/initdb", pw_path_parent(program.text).text);
    pw_process initdb = server;
    initdb.arguments = (const char *const[]){initdb_program.text,
                                             data.text,
                                             "--username=pulseward",
                                             "--auth=trust",
                                             "--encoding=UTF8",
                                             "--no-locale",
                                             "--no-sync",
                                             NULL};
    pw_error error;
    succeed(pw_process_run(&initdb, &error), &error);

    postgres_start();
    sql("ALTER SYSTEM SET fsync = off");
    sql("SELECT pg_reload_conf()");
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

int postgres_destroy(void **state)
{
    (void)state;
    pw_database_close(database);
    postgres_stop();
    return nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

int postgres_reset(void **state)
{
    (void)state;
    if (server.pid == 0) {
        postgres_start();
    }
    sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
    pw_error error;
    succeed(pw_migrate(database, &pw_store_migrations, &error), &error);
    return 0;
}

const char *postgres_connection(void)
{
    return connection.text;
}

pw_path postgres_scratch_path(const char *name)
{
    return pw_path_format("%s/%s", folder, name);
}

pw_database *postgres_database(void)
{
    return database;
}

void sql(const char *statements)
{
    pw_error error;
    succeed(pw_connection_run_script(database, statements, &error), &error);
}

const char *sql_value(const char *statement)
{
    static char value[4096];
    pw_embedded_file file = {.name = "test", .data = statement};
    pw_result result;
    pw_error error;
    succeed(pw_database_run(database, &(pw_query){.file = &file}, &result, &error), &error);
    const char *text = pw_result_text(&result, 0, 0);
    pw_text_copy(value, sizeof value, text != NULL ? text : "NULL");
    pw_result_free(&result);
    return value;
}
