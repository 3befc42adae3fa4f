/* What a server keeps on its own disk, through stops, damage and a disk that fails. */
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <sqlite3.h>

#include "server/record/store/local_state.h"
#include "support/file.h"
#include "tests/unit/store/postgres.h"

/* As release 0.1.0 wrote it. */
static const char OLD_FILE[] = "PWLOCKER1\n"
                               "340e7d2f\tb\t1\n"
                               "46bed0e3\twrite 9\t9\n"
                               "cbe508de\twrite 10\t10\n"
                               "da001c03\tb\t3\n"
                               "045e5f2d\twrite 11\t11\n"
                               "d804eab0\twrite 9\t\n";

enum {
    ITEM_BYTES = 10 * 1000
};

static pw_path folder;
static pw_error error;
static struct rlimit usual_size_limit;

static pw_path path_of(const char *name)
{
    return pw_path_format("%s/%s", folder.text, name);
}

static void empty_folder(void)
{
    glob_t found = {0};
    glob(path_of("*").text, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        unlink(found.gl_pathv[i]);
    }
    globfree(&found);
}

static void set_disk_full(bool full)
{
    struct rlimit none = {.rlim_cur = 0, .rlim_max = usual_size_limit.rlim_max};
    setrlimit(RLIMIT_FSIZE, full ? &none : &usual_size_limit);
}

static int make_folder(void **unused)
{
    (void)unused;
    folder = pw_path_format("/tmp/pulseward-state-XXXXXX");
    assert_non_null(mkdtemp(folder.text));
    return 0;
}

static int remove_folder(void **unused)
{
    (void)unused;
    set_disk_full(false);
    empty_folder();
    return rmdir(folder.text);
}

static pw_local_state *open_state(void)
{
    pw_local_state *state = pw_local_state_open(folder.text, &error);
    assert_non_null(state);
    return state;
}

static pw_durable_queue *journal_of(pw_local_state *state)
{
    return pw_local_state_queue(state, PW_QUEUE_JOURNAL);
}

/* Good until the next call. */
static const char *take(pw_durable_queue *queue)
{
    static pw_buffer text;
    int64_t number;
    await((number = pw_durable_queue_peek(queue, &text)) != 0);
    pw_durable_queue_take(queue, number);
    return text.data;
}

/* The keys that the next run would find, and the writes, which it takes. Good until the next call.
 */
static const char *contents(void)
{
    static pw_buffer text;
    pw_local_state *state = open_state();
    json_t *all = pw_local_state_get_all(state, "");
    json_object_del(all, "imported");
    char *json = json_dumps(all, JSON_COMPACT | JSON_SORT_KEYS);
    pw_buffer_clear(&text);
    pw_buffer_append_text(&text, json);
    while (pw_durable_queue_look(journal_of(state)).count > 0) {
        pw_buffer_printf(&text, " %s", take(journal_of(state)));
    }
    free(json);
    json_decref(all);
    pw_local_state_close(state);
    return text.data;
}

static void write_at(const char *name, const char *mode, long offset, const char *text, size_t size)
{
    FILE *file = fopen(path_of(name).text, mode);
    assert_non_null(file);
    fseek(file, offset, SEEK_SET);
    assert_int_equal(fwrite(text, 1, size, file), size);
    fclose(file);
}

static void edit_file(const char *statement)
{
    sqlite3 *file;
    assert_int_equal(sqlite3_open(path_of("state.sqlite").text, &file), SQLITE_OK);
    assert_int_equal(sqlite3_exec(file, statement, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(file);
}

static struct stat status_of(const char *name)
{
    struct stat status;
    assert_int_equal(stat(path_of(name).text, &status), 0);
    return status;
}

static void push_range(pw_durable_queue *queue, int first, int last)
{
    static char text[ITEM_BYTES + 1];
    for (int i = first; i <= last; i++) {
        snprintf(text, sizeof text, "%*d", ITEM_BYTES, i);
        assert_true(pw_durable_queue_push(queue, text));
    }
}

static void take_range(pw_durable_queue *queue, int first, int last)
{
    for (int i = first; i <= last; i++) {
        assert_int_equal(strtol(take(queue), NULL, 10), i);
    }
}

static void values_outlast_a_stop_and_only_the_wards_are_emptied(void **unused)
{
    (void)unused;
    pw_local_state *state = open_state();
    pw_local_state_put(state, "accounts", json_string("李\n"));
    pw_local_state_put_text(state, "roster", "[1,\n\t2]");
    pw_local_state_put(state, "chart w/b", json_integer(3));
    pw_local_state_put(state, "gone", json_true());
    pw_local_state_close(state);
    state = open_state();
    pw_local_state_put(state, "gone", NULL);
    pw_local_state_close(state);
    assert_string_equal(contents(), "{\"accounts\":\"李\\n\",\"chart w/b\":3,\"roster\":[1,2]}");

    state = open_state();
    assert_true(pw_durable_queue_push(journal_of(state), "write"));
    pw_local_state_empty(state);
    pw_local_state_close(state);
    assert_string_equal(contents(), "{\"accounts\":\"李\\n\"} write");
}

static void the_old_file_cut_at_any_byte_gives_the_changes_before_it(void **unused)
{
    (void)unused;
    static const char *const AFTER_LINES[] = {"{}",
                                              "{\"b\":1}",
                                              "{\"b\":1} 9",
                                              "{\"b\":1} 9 10",
                                              "{\"b\":3} 9 10",
                                              "{\"b\":3} 9 10 11",
                                              "{\"b\":3} 10 11"};
    size_t lines = 0;
    for (size_t size = strlen("PWLOCKER1\n"); size <= strlen(OLD_FILE); size++) {
        lines += OLD_FILE[size - 1] == '\n';
        empty_folder();
        write_at("locker", "w", 0, OLD_FILE, size);
        assert_string_equal(contents(), AFTER_LINES[lines - 1]);
    }
    assert_int_equal(lines, PW_COUNT_OF(AFTER_LINES));
}

static void the_old_file_comes_in_once_even_if_a_crash_left_it(void **unused)
{
    (void)unused;
    write_at("locker", "w", 0, OLD_FILE, strlen(OLD_FILE));
    pw_local_state *state = open_state();
    pw_local_state_put(state, "b", json_integer(4));
    pw_local_state_close(state);

    assert_int_equal(rename(path_of("locker.imported").text, path_of("locker").text), 0);
    assert_string_equal(contents(), "{\"b\":4} 10 11");
    assert_false(pw_file_exists(path_of("locker").text));
}

static void a_damaged_line_or_row_is_lost_alone(void **unused)
{
    (void)unused;
    write_at("locker", "w", 0, OLD_FILE, strlen(OLD_FILE));
    write_at("locker", "r+", strstr(OLD_FILE, "\tb\t3") - OLD_FILE, "\tb\t4", 4);
    pw_local_state *state = open_state();
    pw_local_state_put(state, "c", json_integer(5));
    pw_local_state_close(state);

    edit_file("UPDATE entries SET json = '6' WHERE key = 'c';"
              "UPDATE items SET text = '12' WHERE text = '10'");
    state = open_state();
    assert_string_equal(take(journal_of(state)), "11");
    assert_int_equal(pw_durable_queue_look(journal_of(state)).loss_count, 1);
    assert_int_equal(pw_durable_queue_look(journal_of(state)).count, 0);
    pw_local_state_close(state);
    assert_string_equal(contents(), "{\"b\":1}");
}

static void another_version_or_a_second_server_is_refused(void **unused)
{
    (void)unused;
    pw_local_state *state = open_state();
    assert_null(pw_local_state_open(folder.text, &error));
    assert_mentions(error.message, "a server is running");
    pw_local_state_close(state);

    write_at("locker", "w", 0, "PWLOCKER2\n", strlen("PWLOCKER2\n"));
    assert_null(pw_local_state_open(folder.text, &error));
    assert_mentions(error.message, "another version");
    assert_int_equal(unlink(path_of("locker").text), 0);

    edit_file("PRAGMA user_version = 2");
    assert_null(pw_local_state_open(folder.text, &error));
    assert_mentions(error.message, "another version");
}

static void a_damaged_file_is_set_aside_for_a_new_one(void **unused)
{
    (void)unused;
    write_at("state.sqlite", "w", 0, OLD_FILE, strlen(OLD_FILE));
    pw_local_state *state = open_state();
    assert_int_equal(pw_durable_queue_look(journal_of(state)).loss_count, 1);
    pw_local_state_put(state, "a", json_integer(1));
    pw_local_state_close(state);
    assert_string_equal(contents(), "{\"a\":1}");
    assert_int_equal(status_of("state.sqlite.damaged").st_size, strlen(OLD_FILE));
}

static void damage_under_a_running_server_costs_only_what_is_not_in_memory(void **unused)
{
    (void)unused;
    pw_local_state *state = open_state();
    pw_local_state_put(state, "a", json_integer(1));
    push_range(journal_of(state), 1, 1000);
    pw_local_state_close(state);

    state = open_state();
    pw_durable_queue *queue = journal_of(state);
    take_range(queue, 1, 1);
    static const char ZEROS[4 * 1000 * 1000];
    write_at("state.sqlite", "r+", sizeof ZEROS, ZEROS, sizeof ZEROS);
    while (pw_durable_queue_look(queue).loss_count == 0) {
        assert_true(pw_durable_queue_peek(queue, NULL) < 1000);
        await(pw_durable_queue_peek(queue, NULL) != 0 || pw_durable_queue_look(queue).is_empty);
        pw_durable_queue_take(queue, pw_durable_queue_peek(queue, NULL));
    }
    push_range(queue, 2000, 2000);
    pw_local_state_close(state);

    assert_true(pw_file_exists(path_of("state.sqlite.damaged").text));
    const char *left = contents();
    assert_memory_equal(left, "{\"a\":1}", strlen("{\"a\":1}"));
    assert_string_equal(strrchr(left, ' '), " 2000");
}

static void a_long_queue_keeps_its_order_and_gives_its_room_back(void **unused)
{
    (void)unused;
    pw_local_state *state = open_state();
    pw_durable_queue *queue = pw_local_state_queue(state, PW_QUEUE_HL7_VITALS);
    push_range(queue, 1, 500);
    take_range(queue, 1, 200);
    await(pw_durable_queue_look(queue).is_saved);
    assert_int_equal(status_of("state.sqlite").st_mode & 0777, 0600);
    assert_int_equal(status_of("state.sqlite-wal").st_mode & 0777, 0600);
    pw_local_state_close(state);

    state = open_state();
    queue = pw_local_state_queue(state, PW_QUEUE_HL7_VITALS);
    assert_int_equal(pw_durable_queue_look(queue).bytes, 300 * ITEM_BYTES);
    push_range(queue, 501, 600);
    take_range(queue, 201, 600);
    assert_true(pw_durable_queue_look(queue).is_empty);
    pw_local_state_close(state);
    assert_in_range(status_of("state.sqlite").st_size, 0, 100 * 1000);
}

static void the_journal_can_be_rewound_into_an_earlier_run(void **unused)
{
    (void)unused;
    pw_local_state *state = open_state();
    push_range(journal_of(state), 1, 300);
    take_range(journal_of(state), 1, 300);
    pw_local_state_close(state);

    state = open_state();
    pw_durable_queue *queue = journal_of(state);
    push_range(queue, 301, 310);
    take_range(queue, 301, 305);
    pw_durable_queue_rewind(queue, 7);
    take_range(queue, 7, 310);
    assert_true(pw_durable_queue_look(queue).is_empty);
    assert_int_equal(pw_durable_queue_look(queue).count, 0);
    pw_local_state_close(state);

    edit_file("UPDATE items SET pushed_ms = pushed_ms - 49 * 3600 * 1000 WHERE number < 300");
    state = open_state();
    push_range(journal_of(state), 311, 311);
    take_range(journal_of(state), 311, 311);
    pw_local_state_close(state);
    state = open_state();
    pw_durable_queue_rewind(journal_of(state), 1);
    take_range(journal_of(state), 300, 311);
    pw_local_state_close(state);
}

static void a_full_disk_is_read_and_shows_and_loses_nothing_once_mended(void **unused)
{
    (void)unused;
    pw_local_state *state = open_state();
    pw_local_state_put(state, "a", json_integer(1));
    push_range(journal_of(state), 1, 2);
    pw_local_state_close(state);

    set_disk_full(true);
    state = open_state();
    pw_local_state_put(state, "b", json_integer(2));
    push_range(journal_of(state), 3, 3);
    await(pw_local_state_is_failing(state));
    take_range(journal_of(state), 1, 3);
    assert_true(pw_durable_queue_push(journal_of(state), "4"));
    set_disk_full(false);

    await(!pw_local_state_is_failing(state));
    pw_local_state_close(state);
    assert_string_equal(contents(), "{\"a\":1,\"b\":2} 4");
}

static void a_state_that_was_out_of_reach_is_not_overwritten(void **unused)
{
    (void)unused;
    pw_local_state *state = open_state();
    pw_local_state_put(state, "a", json_integer(1));
    pw_local_state_close(state);
    write_at("locker", "w", 0, OLD_FILE, strlen(OLD_FILE));

    assert_int_equal(symlink("mount", path_of("link").text), 0);
    state = pw_local_state_open(path_of("link").text, &error);
    await(pw_local_state_is_failing(state));
    pw_local_state_put(state, "b", json_integer(2));
    assert_int_equal(symlink(".", path_of("mount").text), 0);
    await(!pw_local_state_is_failing(state));
    pw_local_state_close(state);

    assert_string_equal(contents(), "{\"b\":2}");
    assert_int_equal(status_of("locker.unread").st_size, strlen(OLD_FILE));
    assert_int_equal(rename(path_of("state.sqlite.unread").text, path_of("state.sqlite").text), 0);
    assert_string_equal(contents(), "{\"a\":1}");
}

#define IN_A_FOLDER(test) cmocka_unit_test_setup_teardown(test, make_folder, remove_folder)

int main(void)
{
    getrlimit(RLIMIT_FSIZE, &usual_size_limit);
    signal(SIGXFSZ, SIG_IGN);
    const struct CMUnitTest tests[] = {
        IN_A_FOLDER(values_outlast_a_stop_and_only_the_wards_are_emptied),
        IN_A_FOLDER(the_old_file_cut_at_any_byte_gives_the_changes_before_it),
        IN_A_FOLDER(the_old_file_comes_in_once_even_if_a_crash_left_it),
        IN_A_FOLDER(a_damaged_line_or_row_is_lost_alone),
        IN_A_FOLDER(another_version_or_a_second_server_is_refused),
        IN_A_FOLDER(a_damaged_file_is_set_aside_for_a_new_one),
        IN_A_FOLDER(damage_under_a_running_server_costs_only_what_is_not_in_memory),
        IN_A_FOLDER(a_long_queue_keeps_its_order_and_gives_its_room_back),
        IN_A_FOLDER(the_journal_can_be_rewound_into_an_earlier_run),
        IN_A_FOLDER(a_full_disk_is_read_and_shows_and_loses_nothing_once_mended),
        IN_A_FOLDER(a_state_that_was_out_of_reach_is_not_overwritten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
