/* What a server keeps on its own disk, through stops, damage and a disk that fails. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/record/store/local_state.h"
#include "support/file.h"
#include "tests/unit/store/postgres.h"

static pw_path folder;
static pw_path path;
static pw_error error;

static int make_folder(void **state)
{
    (void)state;
    folder = pw_path_format("/tmp/pulseward-locker-XXXXXX");
    assert_non_null(mkdtemp(folder.text));
    path = pw_path_format("%s/locker", folder.text);
    return 0;
}

static int remove_folder(void **state)
{
    (void)state;
    unlink(path.text);
    return rmdir(folder.text);
}

static pw_local_state *open_locker(void)
{
    pw_local_state *locker = pw_local_state_open(folder.text, &error);
    assert_non_null(locker);
    return locker;
}

/* What the next run would find. Good until the next call. */
static const char *contents(void)
{
    static char text[256];
    pw_local_state *locker = open_locker();
    json_t *all = pw_local_state_get_all(locker, "");
    text[json_dumpb(all, text, sizeof text - 1, JSON_COMPACT)] = '\0';
    json_decref(all);
    pw_local_state_close(locker);
    return text;
}

static bool file_has(const char *part)
{
    char text[256];
    return pw_file_read(path.text, text, sizeof text, &error) && strstr(text, part) != NULL;
}

static void write_file(const char *text, size_t size)
{
    FILE *file = fopen(path.text, "w");
    assert_non_null(file);
    assert_int_equal(fwrite(text, 1, size, file), size);
    fclose(file);
}

/* Leaves in `text` the file to which these changes were added one by one. */
static void make_changes(char *text, size_t size)
{
    pw_local_state *locker = open_locker();
    await(file_has("PWLOCKER1\n"));
    pw_local_state_put(locker, "b", json_string("李\n"));
    pw_local_state_put_text(locker, "a", "[1,\n\t2]");
    pw_local_state_put(locker, "b", json_integer(3));
    pw_local_state_put(locker, "a", NULL);
    await(file_has("\ta\t\n"));
    pw_local_state_close(locker);
    assert_true(pw_file_read(path.text, text, size, &error));
}

static void a_stop_at_any_byte_leaves_the_changes_before_it(void **state)
{
    (void)state;
    static const char *const AFTER_LINES[] = {"{}",
                                              "{}",
                                              "{\"b\":\"李\\n\"}",
                                              "{\"b\":\"李\\n\",\"a\":[1,2]}",
                                              "{\"b\":3,\"a\":[1,2]}",
                                              "{\"b\":3}"};
    char text[256];
    make_changes(text, sizeof text);
    size_t lines = 0;
    /* The head is never partly there, since a new file is renamed into place. */
    for (size_t size = strlen("PWLOCKER1\n"); size <= strlen(text); size++) {
        lines += text[size - 1] == '\n';
        write_file(text, size);
        assert_string_equal(contents(), AFTER_LINES[lines]);
    }
    assert_int_equal(lines, 5);
}

static void a_damaged_line_is_lost_alone(void **state)
{
    (void)state;
    char text[256];
    make_changes(text, sizeof text);
    strstr(text, "\tb\t3")[3] = '4';
    write_file(text, strlen(text));
    assert_string_equal(contents(), "{\"b\":\"李\\n\"}");
}

static void another_version_or_a_second_server_is_refused(void **state)
{
    (void)state;
    pw_local_state *locker = open_locker();
    assert_null(pw_local_state_open(folder.text, &error));
    assert_mentions(error.message, "a server is running");
    pw_local_state_close(locker);

    write_file("PWLOCKER2\n", strlen("PWLOCKER2\n"));
    assert_null(pw_local_state_open(folder.text, &error));
    assert_mentions(error.message, "another version");
    assert_true(file_has("PWLOCKER2"));
}

static void the_file_is_private_and_does_not_grow_for_ever(void **state)
{
    (void)state;
    static char digits[100 * 1000];
    memset(digits, '1', sizeof digits - 1);
    pw_local_state *locker = open_locker();
    for (int i = 0; i < 300; i++) {
        pw_local_state_put_text(locker, "a", digits);
    }
    pw_local_state_put(locker, "a", json_true());
    pw_local_state_close(locker);

    struct stat status;
    assert_int_equal(stat(path.text, &status), 0);
    assert_in_range(status.st_size, 0, 10 * 1000 * 1000);
    assert_int_equal(status.st_mode & 0777, 0600);
    assert_string_equal(contents(), "{\"a\":true}");
}

static void a_full_disk_shows_and_loses_nothing_once_mended(void **state)
{
    (void)state;
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    pw_local_state *locker = open_locker();
    await(file_has("PWLOCKER1\n"));

    setrlimit(RLIMIT_FSIZE, &(struct rlimit){.rlim_cur = 15, .rlim_max = usual.rlim_max});
    pw_local_state_put(locker, "a", json_integer(1));
    await(pw_local_state_is_failing(locker));
    pw_local_state_put(locker, "b", json_integer(2));
    setrlimit(RLIMIT_FSIZE, &usual);

    await(!pw_local_state_is_failing(locker));
    pw_local_state_close(locker);
    assert_string_equal(contents(), "{\"a\":1,\"b\":2}");
}

static void a_locker_that_was_out_of_reach_is_not_overwritten(void **state)
{
    (void)state;
    char before[256];
    make_changes(before, sizeof before);
    pw_path link = pw_path_format("%s/link", folder.text);
    pw_path mount = pw_path_format("%s/mount", folder.text);
    assert_int_equal(symlink("mount", link.text), 0);
    pw_local_state *locker = pw_local_state_open(link.text, &error);
    await(pw_local_state_is_failing(locker));

    assert_int_equal(symlink(".", mount.text), 0);
    await(!pw_local_state_is_failing(locker));
    pw_local_state_close(locker);

    char kept[256];
    pw_path aside = pw_path_format("%s.unread", path.text);
    assert_true(pw_file_read(aside.text, kept, sizeof kept, &error));
    assert_string_equal(kept, before);
    unlink(aside.text);
    unlink(mount.text);
    unlink(link.text);
}

#define IN_A_FOLDER(test) cmocka_unit_test_setup_teardown(test, make_folder, remove_folder)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_A_FOLDER(a_stop_at_any_byte_leaves_the_changes_before_it),
        IN_A_FOLDER(a_damaged_line_is_lost_alone),
        IN_A_FOLDER(another_version_or_a_second_server_is_refused),
        IN_A_FOLDER(the_file_is_private_and_does_not_grow_for_ever),
        IN_A_FOLDER(a_full_disk_shows_and_loses_nothing_once_mended),
        IN_A_FOLDER(a_locker_that_was_out_of_reach_is_not_overwritten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
