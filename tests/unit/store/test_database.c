/* Connections, migrations, the registry, and the queues of the event loop. */
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "server/record/store/connection.h"
#include "server/record/store/migrate.h"
#include "server/record/store/registry.h"
#include "server/record/store/row_id.h"
#include "server/record/store/sql.h"
#include "server/record/store/store.h"
#include "support/text.h"
#include "tests/unit/store/postgres.h"

/* A query from text, which lasts to the end of the block. */
#define QUERY(text) ((pw_query){.file = &(pw_embedded_file){.name = "test", .data = (text)}})

static pw_error error;

static void parameters_arrive_as_they_were(void **state)
{
    (void)state;
    const char *name = "李'); DROP TABLE beds; --";
    pw_query query = QUERY("SELECT $1::text, $2::bigint, $3::float8, $4::boolean, wall_ms($5), "
                           "wall_ms($6), $7::text, num_nulls($8::text, $9::bigint)");
    pw_query_add_text(&query, name);
    pw_query_add_integer(&query, INT64_MIN);
    pw_query_add_text(&query, "0.1");
    pw_query_add_flag(&query, true);
    pw_query_add_time(&query, 1797748452007);
    pw_query_add_time(&query, -1);
    pw_query_add_text(&query, "");
    pw_query_add_text(&query, NULL);
    pw_query_add_id(&query, 0);

    pw_result result;
    assert_true(pw_database_run(postgres_database(), &query, &result, &error));
    assert_string_equal(pw_result_text(&result, 0, 0), name);
    assert_true(pw_result_integer(&result, 0, 1) == INT64_MIN);
    assert_near(pw_result_number(&result, 0, 2), 0.1, 0);
    assert_true(pw_result_flag(&result, 0, 3));
    assert_int_equal(pw_result_integer(&result, 0, 4), 1797748452007);
    assert_int_equal(pw_result_integer(&result, 0, 5), -1);
    assert_string_equal(pw_result_text(&result, 0, 6), "");
    assert_int_equal(pw_result_integer(&result, 0, 7), 2);
    assert_null(pw_result_text(&result, 1, 0));
    pw_result_free(&result);
}

static pw_result_status status_of(pw_database *database, const char *statement)
{
    pw_result result;
    pw_connection_execute(database, &QUERY(statement), &result);
    pw_result_free(&result);
    return result.status;
}

static void failures_are_told_apart(void **state)
{
    (void)state;
    pw_database *database = postgres_database();
    assert_int_equal(status_of(database, "INSERT INTO wards VALUES ('A B')"), PW_RESULT_CONFLICT);
    assert_int_equal(status_of(database, "SELECT 'x'::integer"), PW_RESULT_BAD_VALUE);
    assert_int_equal(status_of(database, "SELECT '\xff'"), PW_RESULT_BAD_VALUE);
    assert_int_equal(status_of(database, "SELECT FROM nowhere"), PW_RESULT_FAILED);
    assert_int_equal(status_of(database, "SELECT 1"), PW_RESULT_OK);
}

static void a_bad_connection_gives_one_line_and_no_password(void **state)
{
    (void)state;
    assert_null(pw_database_connect("host=/nonexistent password=hunter2", &error));
    assert_mentions(error.message, "check that PostgreSQL is running");
    assert_null(strchr(error.message, '\n'));

    assert_null(pw_database_connect("password=two hunter2", &error));
    assert_null(strstr(error.message, "hunter2"));
}

static void a_slow_or_frozen_database_is_given_up_on(void **state)
{
    (void)state;
    pw_database *database = NULL;
    pw_result result;
    await(pw_connection_ensure(&database, postgres_connection(), 100, &error));
    assert_int_equal(status_of(database, "SELECT pg_sleep(600)"), PW_RESULT_UNAVAILABLE);

    await(pw_connection_ensure(&database, postgres_connection(), 100, &error) &&
          pw_database_run(database, &QUERY("SELECT pg_backend_pid()"), &result, &error));
    pid_t backend = (pid_t)pw_result_integer(&result, 0, 0);
    pw_result_free(&result);
    assert_true(backend > 1);
    kill(backend, SIGSTOP);
    pw_result_status status = status_of(database, "SELECT 1");
    kill(backend, SIGCONT);

    assert_int_equal(status, PW_RESULT_UNAVAILABLE);
    assert_true(pw_connection_is_broken(database));
    pw_database_close(database);
}

static void *open_database(void *unused)
{
    (void)unused;
    pw_error own_error;
    return pw_database_open(postgres_connection(), &own_error);
}

static void programs_that_start_together_migrate_once(void **state)
{
    (void)state;
    sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
    pthread_t threads[4];
    for (size_t i = 0; i < PW_COUNT_OF(threads); i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, open_database, NULL), 0);
    }
    for (size_t i = 0; i < PW_COUNT_OF(threads); i++) {
        void *database;
        pthread_join(threads[i], &database);
        assert_non_null(database);
        pw_database_close(database);
    }
    assert_int_equal(strtoul(sql_value("SELECT count(*) FROM migrations"), NULL, 10),
                     pw_store_migrations.count);
}

static void migrations_apply_all_or_none_and_never_backwards(void **state)
{
    (void)state;
    sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
    pw_database *database = postgres_database();
    pw_embedded_file files[] = {
        {.name = "1", .data = "CREATE TABLE a ()"},
        {.name = "2", .data = "CREATE TABLE b ()"},
        {.name = "3", .data = "nonsense"},
    };
    assert_true(pw_migrate(database, &(pw_embedded_set){files, 1}, &error));

    assert_false(pw_migrate(database, &(pw_embedded_set){files, 3}, &error));
    assert_mentions(error.message, "cannot apply 3");
    assert_sql("SELECT to_regclass('b')", "NULL");

    assert_true(pw_migrate(database, &(pw_embedded_set){files, 2}, &error));
    assert_sql("SELECT to_regclass('b')", "b");

    assert_false(pw_migrate(database, &(pw_embedded_set){files, 1}, &error));
    assert_mentions(error.message, "newer Pulseward");

    files[0].data = "CREATE TABLE a (x integer)";
    assert_false(pw_migrate(database, &(pw_embedded_set){files, 2}, &error));
    assert_mentions(error.message, "a different 1");
}

static bool enroll(const char *ward, const char *bed, const char *gateway, const char *serial)
{
    pw_enrollment enrollment = {ward, bed, gateway, serial, 1900000000000};
    return pw_registry_enroll(postgres_database(), &enrollment, &error);
}

static void enrolling_again_renews_and_a_clash_changes_nothing(void **state)
{
    (void)state;
    assert_true(enroll("east", "bed-1", "gw-1", "01"));
    assert_true(enroll("east", "bed-1", "gw-1", "02"));

    assert_false(enroll("east", "bed-1", "gw-2", "03"));
    assert_mentions(error.message, "already has the gateway gw-1");
    assert_false(enroll("west", "bed-1", "gw-1", "03"));
    assert_mentions(error.message, "is in ward east");
    assert_false(enroll("west", "bed-2", "gw-1", "03"));
    assert_mentions(error.message, "already serves bed bed-1");

    assert_sql("SELECT string_agg(concat_ws(' ', w.id, b.id, g.id), ',') "
               "FROM wards w, beds b, gateways g",
               "east bed-1 gw-1");
    assert_sql("SELECT array_agg(serial ORDER BY serial) FROM certificates", "{01,02}");
}

static void a_retired_bed_keeps_its_patient_and_returns_when_enrolled(void **state)
{
    (void)state;
    assert_true(enroll("east", "bed-1", "demo-1", "01"));
    assert_true(enroll("east", "bed-2", "real-2", "02"));
    assert_true(pw_registry_admit_if_empty(postgres_database(), "bed-1", "First", &error));
    assert_true(pw_registry_retire_beds(postgres_database(), "demo-", &error));
    assert_sql("SELECT string_agg(id, ',') FROM beds WHERE retired", "bed-1");

    assert_true(enroll("east", "bed-1", "demo-1", "01"));
    assert_true(pw_registry_admit_if_empty(postgres_database(), "bed-1", "Second", &error));
    assert_sql("SELECT count(*) FROM beds WHERE retired", "0");
    assert_sql("SELECT string_agg(patient_name, ',') FROM admissions", "First");
}

static void the_log_can_only_be_added_to(void **state)
{
    (void)state;
    pw_database *database = postgres_database();
    sql("INSERT INTO events (id, at, kind) VALUES (1, now(), 'test')");
    assert_int_equal(status_of(database, "UPDATE events SET kind = 'x'"), PW_RESULT_CONFLICT);
    assert_int_equal(status_of(database, "DELETE FROM events"), PW_RESULT_CONFLICT);
    assert_int_equal(status_of(database, "TRUNCATE events"), PW_RESULT_CONFLICT);
}

static void row_ids_rise_and_suit_javascript(void **state)
{
    (void)state;
    int64_t previous = 0;
    for (int i = 0; i < 10000; i++) {
        int64_t id = pw_row_id_next();
        assert_in_range(id, previous + 1, INT64_C(1) << 53);
        previous = id;
    }
}

typedef struct {
    size_t count;
    pw_result_status status;
    char value[16];
} answers;

static uv_loop_t loop;
static pw_local_state *local_state;
static pw_path state_folder;

static void take_answer(void *context, const pw_result *result)
{
    answers *taken = context;
    const char *text = pw_result_text(result, 0, 0);
    pw_text_copy(taken->value, sizeof taken->value, text != NULL ? text : "");
    taken->status = result->status;
    taken->count++;
}

static int reset_both(void **state)
{
    static int count;
    state_folder = postgres_scratch_path(pw_path_format("state-%d", ++count).text);
    return postgres_reset(state);
}

#define STORE_TEST(test) cmocka_unit_test_setup(test, reset_both)

static pw_store *open_store(void)
{
    assert_int_equal(uv_loop_init(&loop), 0);
    local_state = pw_local_state_open(state_folder.text, &error);
    assert_non_null(local_state);
    pw_store *store = pw_store_open(&loop, postgres_connection(), local_state, &error);
    assert_non_null(store);
    return store;
}

static void close_store(pw_store *store)
{
    pw_store_close(store);
    uv_run(&loop, UV_RUN_DEFAULT);
    assert_int_equal(uv_loop_close(&loop), 0);
    pw_local_state_close(local_state);
}

static answers ask(pw_store *store, const char *text)
{
    answers taken = {0};
    char parameter[16];
    pw_text_copy(parameter, sizeof parameter, text);
    pw_query query = QUERY("SELECT $1::text");
    pw_query_add_text(&query, parameter);
    assert_true(pw_store_query(store, &query, take_answer, &taken, &error));
    memset(parameter, 0, sizeof parameter);

    assert_int_equal(taken.count, 0);
    while (taken.count == 0) {
        uv_run(&loop, UV_RUN_ONCE);
    }
    return taken;
}

static void write_number(pw_store *store, const char *number)
{
    static const pw_embedded_file INSERT = {
        .name = "insert", .data = "INSERT INTO numbers (n) VALUES ($1) ON CONFLICT DO NOTHING"};
    pw_query query = {.file = &INSERT};
    pw_query_add_text(&query, number);
    pw_store_write(store, &query);
}

static void an_outage_fails_queries_and_holds_writes_in_order(void **state)
{
    (void)state;
    sql("CREATE TABLE numbers (place serial, n integer PRIMARY KEY)");
    pw_store *store = open_store();
    assert_string_equal(ask(store, "before").value, "before");
    write_number(store, "5");

    postgres_stop();
    write_number(store, "3");
    write_number(store, "refused");
    write_number(store, "4");
    await(!pw_store_is_available(store));
    assert_int_equal(ask(store, "during").status, PW_RESULT_UNAVAILABLE);

    postgres_start();
    await(pw_store_is_available(store));
    assert_string_equal(ask(store, "after").value, "after");
    write_number(store, "1");
    await(pw_store_has_caught_up(store));
    assert_int_equal(pw_store_loss_count(store), 1);
    close_store(store);
    assert_sql("SELECT array_agg(n ORDER BY place) FROM numbers", "{5,3,4,1}");
}

static void writes_outlast_stops_during_an_outage_and_are_made_once(void **state)
{
    (void)state;
    sql("CREATE TABLE numbers (place serial, n integer UNIQUE)");
    postgres_stop();
    pw_store *store = open_store();
    write_number(store, "2");
    write_number(store, NULL);
    write_number(store, "\xff");
    close_store(store);
    store = open_store();
    write_number(store, "1");
    close_store(store);

    postgres_start();
    close_store(open_store());
    close_store(open_store());
    assert_sql("SELECT array_agg(n ORDER BY place) FROM numbers", "{2,NULL,1}");
}

static void too_many_queries_are_refused_and_the_rest_all_answered(void **state)
{
    (void)state;
    pw_store *store = open_store();
    sql("BEGIN; LOCK TABLE wards");
    pw_query blocked = QUERY("SELECT count(*) FROM wards");
    answers taken = {0};
    size_t accepted = 0;
    while (pw_store_query(store, &blocked, take_answer, &taken, &error)) {
        assert_true(++accepted < 1000);
    }
    assert_mentions(error.message, "too many");
    sql("COMMIT");

    close_store(store);
    assert_int_equal(taken.count, accepted);
}

static void write_megabytes(pw_store *store, int count)
{
    static char megabyte[1000 * 1000];
    memset(megabyte, 'x', sizeof megabyte - 1);
    pw_query query = QUERY("INSERT INTO numbers (n) VALUES (length($1))");
    pw_query_add_text(&query, megabyte);
    for (int i = 0; i < count; i++) {
        pw_store_write(store, &query);
    }
}

static void the_journal_outgrows_its_memory_and_counts_what_even_the_disk_refuses(void **state)
{
    (void)state;
    sql("CREATE TABLE numbers (n integer)");
    postgres_stop();
    pw_store *store = open_store();
    write_megabytes(store, 10);
    await(pw_durable_queue_look(pw_local_state_queue(local_state, PW_QUEUE_JOURNAL)).is_saved);

    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){.rlim_cur = 0, .rlim_max = usual.rlim_max});
    write_megabytes(store, 70); /* of which 67 fit in 64 MiB */
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_int_equal(pw_store_loss_count(store), 3);
    close_store(store);

    postgres_start();
    store = open_store();
    await(pw_store_has_caught_up(store));
    close_store(store);
    assert_sql("SELECT count(*) FROM numbers", "77");
}

static void a_database_that_goes_back_is_given_just_what_it_lost(void **state)
{
    (void)state;
    static const char GO_BACK[] = "DELETE FROM numbers WHERE n > 1; DELETE FROM journals;"
                                  "INSERT INTO journals TABLE backup";
    sql("CREATE TABLE numbers (place serial, n integer)");
    pw_store *store = open_store();
    write_number(store, "1");
    await(pw_store_has_caught_up(store));
    sql("CREATE TABLE backup AS TABLE journals");
    write_number(store, "3");
    write_number(store, "2");
    await(pw_store_has_caught_up(store));
    assert_int_equal(pw_store_loss_count(store), 0);

    sql(GO_BACK);
    write_number(store, "4");
    await(pw_store_has_caught_up(store));
    assert_int_equal(pw_store_loss_count(store), 1);
    assert_sql("SELECT array_agg(n ORDER BY place) FROM numbers", "{1,3,2,4}");
    close_store(store);

    sql(GO_BACK);
    store = open_store();
    await(pw_store_loss_count(store) == 1 && pw_store_has_caught_up(store));
    close_store(store);
    assert_sql("SELECT array_agg(n ORDER BY place) FROM numbers", "{1,3,2,4}");
}

static void another_installations_database_is_not_given_the_old_writes(void **state)
{
    sql("CREATE TABLE numbers (n integer)");
    pw_store *store = open_store();
    write_number(store, "1");
    close_store(store);

    postgres_reset(state);
    sql("CREATE TABLE numbers (n integer)");
    store = open_store();
    write_number(store, "2");
    await(pw_store_has_caught_up(store));
    assert_int_equal(pw_store_loss_count(store), 1);
    close_store(store);
    assert_sql("SELECT array_agg(n) FROM numbers", "{2}");
}

static void an_emptied_database_is_left_for_its_restore_and_then_migrated(void **state)
{
    (void)state;
    sql("CREATE TABLE numbers (n integer)");
    pw_store *store = open_store();
    write_number(store, "1");
    await(pw_store_has_caught_up(store));
    sql("ALTER SCHEMA public RENAME TO lost; CREATE SCHEMA public");
    write_number(store, "2");
    await(!pw_store_is_available(store));

    pw_embedded_set older = pw_store_migrations;
    while (strstr(older.files[--older.count].name, "050_") == NULL) {
    }
    sql("CREATE SCHEMA backup; SET search_path = backup; CREATE TABLE numbers (n integer)");
    assert_true(pw_migrate(postgres_database(), &older, &error));
    sql("UPDATE accounts_revision SET installation = (SELECT installation FROM "
        "lost.accounts_revision); RESET search_path");
    sql("DROP SCHEMA public; DROP SCHEMA lost CASCADE; ALTER SCHEMA backup RENAME TO public");

    await(pw_store_has_caught_up(store));
    assert_int_equal(pw_store_loss_count(store), 1);
    close_store(store);
    assert_sql("SELECT array_agg(n) FROM numbers", "{1,2}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DATABASE_TEST(parameters_arrive_as_they_were),
        DATABASE_TEST(failures_are_told_apart),
        cmocka_unit_test(a_bad_connection_gives_one_line_and_no_password),
        DATABASE_TEST(a_slow_or_frozen_database_is_given_up_on),
        DATABASE_TEST(programs_that_start_together_migrate_once),
        DATABASE_TEST(migrations_apply_all_or_none_and_never_backwards),
        DATABASE_TEST(enrolling_again_renews_and_a_clash_changes_nothing),
        DATABASE_TEST(a_retired_bed_keeps_its_patient_and_returns_when_enrolled),
        DATABASE_TEST(the_log_can_only_be_added_to),
        cmocka_unit_test(row_ids_rise_and_suit_javascript),
        STORE_TEST(an_outage_fails_queries_and_holds_writes_in_order),
        STORE_TEST(writes_outlast_stops_during_an_outage_and_are_made_once),
        STORE_TEST(too_many_queries_are_refused_and_the_rest_all_answered),
        STORE_TEST(the_journal_outgrows_its_memory_and_counts_what_even_the_disk_refuses),
        STORE_TEST(a_database_that_goes_back_is_given_just_what_it_lost),
        STORE_TEST(another_installations_database_is_not_given_the_old_writes),
        STORE_TEST(an_emptied_database_is_left_for_its_restore_and_then_migrated),
    };
    return cmocka_run_group_tests(tests, postgres_create, postgres_destroy);
}
