#include "server/record/store/migrate.h"

#include "server/record/store/connection.h"
#include "server/record/store/sql.h"

static bool check_all_known(pw_database *database, const pw_embedded_set *migrations,
                            pw_error *error)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/migrations_list.sql");
    pw_result applied;
    if (!pw_database_run(database, &query, &applied, error)) {
        return false;
    }
    bool ok = true;
    for (size_t row = 0; ok && row < applied.row_count; row++) {
        const char *name = pw_result_text(&applied, row, 0);
        if (pw_embedded_find(migrations, name) == NULL) {
            ok = PW_FAIL(error,
                         "the database belongs to a newer Pulseward (it has %s); upgrade this one",
                         name);
        }
    }
    pw_result_free(&applied);
    return ok;
}

static bool apply_if_missing(pw_database *database, const pw_embedded_file *migration,
                             pw_error *error)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/migrations_record.sql");
    pw_query_add_text(&query, migration->name);
    pw_query_add_text(&query, migration->data);
    pw_result result;
    if (!pw_database_run(database, &query, &result, error)) {
        return false;
    }
    bool missing = pw_result_flag(&result, 0, 0);
    bool differs = pw_result_flag(&result, 0, 1);
    pw_result_free(&result);

    if (differs) {
        return PW_FAIL(error,
                       "the database was made with a different %s; use the Pulseward that made it, "
                       "or start with an empty database",
                       migration->name);
    }
    if (missing && !pw_connection_run_script(database, migration->data, error)) {
        pw_error_prefix(error, "cannot apply %s", migration->name);
        return false;
    }
    return true;
}

static bool apply_all(pw_database *database, void *context, pw_error *error)
{
    const pw_embedded_set *migrations = context;
    pw_query prepare = pw_query_named(&pw_store_sql, "sql/migrations_prepare.sql");
    bool ok = pw_connection_run_script(database, prepare.file->data, error) &&
              check_all_known(database, migrations, error);
    for (size_t i = 0; ok && i < migrations->count; i++) {
        ok = apply_if_missing(database, &migrations->files[i], error);
    }
    return ok;
}

bool pw_migrate(pw_database *database, const pw_embedded_set *migrations, pw_error *error)
{
    pw_embedded_set context = *migrations;
    return pw_database_transact(database, apply_all, &context, error);
}

bool pw_migrate_lacks_any(pw_database *database, const pw_embedded_set *migrations, bool *lacks,
                          pw_error *error)
{
    pw_query query = pw_query_named(&pw_store_sql, "sql/migrations_list.sql");
    pw_result applied;
    if (!pw_database_run(database, &query, &applied, error)) {
        return false;
    }
    size_t known = 0;
    for (size_t row = 0; row < applied.row_count; row++) {
        known += pw_embedded_find(migrations, pw_result_text(&applied, row, 0)) != NULL;
    }
    pw_result_free(&applied);
    *lacks = known < migrations->count;
    return true;
}
