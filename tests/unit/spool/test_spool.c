#include "tests/unit/unit.h"

#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/spool/segment.h"
#include "gateway/spool/spool.h"
#include "support/file.h"

static const uint64_t MINUTE = PW_SEGMENT_FRAMES;

typedef struct {
    char folder[32];
    char gateway_id[PW_ID_SIZE];
    pw_spool *spool;
    uint64_t most_frames;
    uint64_t next;
    pw_error error;
} bench;

static void reopen(bench *test)
{
    pw_spool_close(test->spool);
    test->spool = pw_spool_open(test->folder, test->gateway_id, test->most_frames, &test->error);
    assert_non_null(test->spool);
}

static void begin(bench *test, uint64_t boot_id, uint64_t first)
{
    pw_descriptor descriptor = {.boot_id = boot_id, .layout.count = 1};
    descriptor.layout.channels[0] = (pw_channel){.rate_hz = 100, .scale = 1};
    memcpy(descriptor.gateway_id, test->gateway_id, sizeof descriptor.gateway_id);
    pw_spool_begin(test->spool, &descriptor, first);
    test->next = first;
}

static int set_up(void **state)
{
    static bench test;
    test = (bench){
        .folder = "/tmp/pulseward-spool-XXXXXX", .gateway_id = "bed-1", .most_frames = 60 * MINUTE};
    assert_non_null(mkdtemp(test.folder));
    reopen(&test);
    begin(&test, 1, 0);
    *state = &test;
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status;
    (void)type;
    (void)place;
    return remove(path);
}

static int tear_down(void **state)
{
    bench *test = *state;
    pw_spool_close(test->spool);
    return nftw(test->folder, remove_entry, 4, FTW_DEPTH);
}

#define spool_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

/* Each frame is its own sequence number. */
static void append(bench *test, uint64_t count)
{
    for (uint64_t end = test->next + count; test->next < end; test->next++) {
        pw_spool_append(test->spool, (pw_bytes){(const uint8_t *)&test->next, sizeof test->next});
    }
}

static uint64_t count_held(bench *test, uint64_t boot_id, uint64_t first, uint64_t end)
{
    uint64_t held = 0;
    for (uint64_t sequence = first; sequence < end; sequence++) {
        pw_bytes frame;
        if (pw_spool_read(test->spool, boot_id, sequence, &frame) == PW_SPOOL_HELD) {
            assert_int_equal(frame.size, sizeof sequence);
            assert_memory_equal(frame.data, &sequence, sizeof sequence);
            held++;
        }
    }
    return held;
}

static pw_path path_of(const bench *test, uint64_t serial)
{
    return pw_path_format("%s/%s", test->folder, pw_segment_name_of(serial).text);
}

static size_t read_first_file(const bench *test, uint8_t *bytes, size_t capacity)
{
    FILE *file = fopen(path_of(test, 0).text, "rb");
    size_t size = fread(bytes, 1, capacity, file);
    fclose(file);
    return size;
}

static void restart_with_first_file(bench *test, const uint8_t *bytes, size_t size)
{
    pw_spool_close(test->spool);
    FILE *file = fopen(path_of(test, 0).text, "wb");
    fwrite(bytes, 1, size, file);
    fclose(file);
    test->spool = pw_spool_open(test->folder, test->gateway_id, test->most_frames, &test->error);
}

static void frames_stay_until_they_are_stored(void **state)
{
    bench *test = *state;
    append(test, 3 * MINUTE);
    assert_int_equal(count_held(test, 1, 0, 3 * MINUTE), 3 * MINUTE);
    assert_int_equal(pw_spool_read(test->spool, 1, 3 * MINUTE, &(pw_bytes){0}), PW_SPOOL_NOT_NOW);

    pw_spool_release(test->spool, &(pw_ack){1, MINUTE + 5, 0});
    pw_spool_release(test->spool, &(pw_ack){1, 7, 0});
    pw_spool_release(test->spool, &(pw_ack){2, 3 * MINUTE, 0});
    assert_int_equal(pw_spool_oldest(test->spool), MINUTE + 5);
    assert_false(pw_file_exists(path_of(test, 0).text));
    assert_int_equal(pw_spool_read(test->spool, 1, 0, &(pw_bytes){0}), PW_SPOOL_GONE);

    pw_spool_release(test->spool, &(pw_ack){1, UINT64_MAX, 0});
    append(test, 1);
    assert_int_equal(pw_spool_oldest(test->spool), 3 * MINUTE);
    assert_int_equal(pw_spool_lost(test->spool), 0);
    assert_false(pw_spool_is_failing(test->spool));
}

static void earlier_streams_are_offered_latest_first_until_stored(void **state)
{
    bench *test = *state;
    append(test, MINUTE + 20);
    pw_spool_release(test->spool, &(pw_ack){1, 30, 1234});
    begin(test, 2, 500);
    append(test, 5);
    reopen(test);
    begin(test, 3, 0);
    append(test, 1);

    pw_earlier_stream earlier;
    assert_true(pw_spool_earlier(test->spool, &earlier));
    assert_true(earlier.descriptor.boot_id == 2 && earlier.first == 500 && earlier.end == 505);
    assert_int_equal(earlier.server_started_ms, 0);
    pw_spool_release(test->spool, &(pw_ack){2, 505, 0});

    assert_true(pw_spool_earlier(test->spool, &earlier));
    assert_true(earlier.first == 30 && earlier.end == MINUTE + 20);
    assert_int_equal(earlier.server_started_ms, 1234);
    assert_int_equal(count_held(test, 1, 30, earlier.end), MINUTE - 10);
    pw_spool_release(test->spool, &(pw_ack){1, earlier.end, 0});
    assert_false(pw_spool_earlier(test->spool, &earlier));
}

static void a_kill_at_any_byte_loses_only_the_frame_being_written(void **state)
{
    bench *test = *state;
    const size_t frame_bytes = PW_SPOOL_RECORD_OVERHEAD + sizeof test->next;
    append(test, 6);
    uint8_t whole[1000];
    size_t size = read_first_file(test, whole, sizeof whole);
    size_t frames_at = size - 6 * frame_bytes;
    for (size_t cut = 0; cut <= size; cut++) {
        restart_with_first_file(test, whole, cut);
        size_t whole_frames = cut < frames_at ? 0 : (cut - frames_at) / frame_bytes;
        assert_int_equal(count_held(test, 1, 0, 6), whole_frames);
    }
}

static void damage_costs_the_frame_that_it_touches_and_gives_no_wrong_one(void **state)
{
    bench *test = *state;
    append(test, 6);
    uint8_t bytes[1000];
    size_t size = read_first_file(test, bytes, sizeof bytes);
    for (size_t at = size - 6 * (PW_SPOOL_RECORD_OVERHEAD + sizeof test->next); at < size; at++) {
        bytes[at] ^= 0x10;
        restart_with_first_file(test, bytes, size);
        assert_int_equal(count_held(test, 1, 0, 6), 5);
        bytes[at] ^= 0x10;
    }
}

static void a_full_spool_drops_the_oldest_and_counts_them(void **state)
{
    bench *test = *state;
    test->most_frames = 3 * MINUTE;
    reopen(test);
    begin(test, 1, 0);
    append(test, 10);
    pw_spool_release(test->spool, &(pw_ack){1, 10, 0});
    append(test, 5 * MINUTE - 10);
    assert_int_equal(pw_spool_oldest(test->spool), 2 * MINUTE);
    assert_true(pw_spool_is_failing(test->spool));
    assert_int_equal(pw_spool_lost(test->spool), 2 * MINUTE - 10);
    assert_int_equal(count_held(test, 1, 0, 5 * MINUTE), 3 * MINUTE);
}

static void limit_file_size(rlim_t bytes)
{
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &limit), 0);
}

static void while_the_disk_is_full_frames_wait_in_memory(void **state)
{
    bench *test = *state;
    limit_file_size(1000);
    append(test, (PW_SPOOL_MEMORY_MINUTES + 1) * MINUTE);
    limit_file_size(RLIM_INFINITY);
    assert_int_equal(pw_spool_lost(test->spool), MINUTE);
    append(test, 1);
    reopen(test);
    assert_int_equal(count_held(test, 1, 2 * MINUTE, test->next), test->next - 2 * MINUTE);
}

static void a_spool_in_use_or_of_another_version_is_refused_and_kept(void **state)
{
    bench *test = *state;
    assert_null(pw_spool_open(test->folder, test->gateway_id, test->most_frames, &test->error));
    assert_non_null(strstr(test->error.message, "another gateway"));
    restart_with_first_file(test, (const uint8_t *)"PWSPOOL2...", 11);
    assert_null(test->spool);
    assert_non_null(strstr(test->error.message, "another version"));
    assert_true(pw_file_exists(path_of(test, 0).text));
}

static void another_gateways_samples_are_set_aside_whole(void **state)
{
    bench *test = *state;
    append(test, MINUTE + 10);
    memcpy(test->gateway_id, "bed-2", sizeof "bed-2");
    reopen(test);
    pw_earlier_stream earlier;
    assert_false(pw_spool_earlier(test->spool, &earlier));
    assert_int_equal(pw_spool_lost(test->spool), 0);

    pw_path aside = pw_path_format("%s/set-aside/bed-1-0000000000000001", test->folder);
    pw_spool *returned = pw_spool_open(aside.text, "bed-1", test->most_frames, &test->error);
    assert_true(pw_spool_earlier(returned, &earlier));
    assert_true(earlier.first == 0 && earlier.end == MINUTE + 10);
    pw_spool_close(returned);
}

static void samples_that_name_no_gateway_are_offered(void **state)
{
    bench *test = *state;
    test->gateway_id[0] = '\0';
    begin(test, 2, 0);
    append(test, 10);
    memcpy(test->gateway_id, "bed-2", sizeof "bed-2");
    reopen(test);
    pw_earlier_stream earlier;
    assert_true(pw_spool_earlier(test->spool, &earlier));
    assert_int_equal(earlier.end, 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        spool_test(another_gateways_samples_are_set_aside_whole),
        spool_test(samples_that_name_no_gateway_are_offered),
        spool_test(frames_stay_until_they_are_stored),
        spool_test(earlier_streams_are_offered_latest_first_until_stored),
        spool_test(a_kill_at_any_byte_loses_only_the_frame_being_written),
        spool_test(damage_costs_the_frame_that_it_touches_and_gives_no_wrong_one),
        spool_test(a_full_spool_drops_the_oldest_and_counts_them),
        spool_test(while_the_disk_is_full_frames_wait_in_memory),
        spool_test(a_spool_in_use_or_of_another_version_is_refused_and_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
