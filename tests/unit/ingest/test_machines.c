/* Restarts, second machines and copied spools: which stream is the gateway's. */
#include "tests/unit/unit.h"

#include <string.h>

#include "tests/unit/ingest/rig.h"

enum {
    SAME_MACHINE = 1,
    OTHER_MACHINE = 2,
    UNNAMED_MACHINE = 0, /* as a released gateway's is */
};

/* A stream that begins now. */
static pw_descriptor boot(const rig *test, uint64_t boot_id, uint64_t machine_id)
{
    pw_descriptor stream = test->descriptor;
    stream.boot_id = boot_id;
    stream.machine_id = machine_id;
    stream.started_ms = test->shared.now.wall_ms;
    return stream;
}

/* A frame's time passes, and the stream's machine connects and sends its newest. */
static pw_disposition take_turn(rig *test, const pw_descriptor *stream)
{
    rig_wait(test, PW_FRAME_MS);
    test->descriptor = *stream;
    test->oldest_kept = 0;
    test->next = (uint64_t)(test->shared.now.wall_ms - stream->started_ms) / PW_FRAME_MS;
    rig_describe(test);
    return rig_send_frame(test, PW_TOPIC_FRAME, test->next - 1);
}

static int turns_until_live(rig *test, const pw_descriptor *stream, int most)
{
    int turns = 1;
    while (turns < most && take_turn(test, stream) != PW_DISPOSITION_LIVE) {
        turns++;
    }
    return turns;
}

static void a_restart_is_live_from_its_first_frame(void **state)
{
    rig *test = *state;
    rig_run(test, 40);
    pw_descriptor next = boot(test, 2, SAME_MACHINE);
    assert_int_equal(turns_until_live(test, &next, 99), 1);

    /* Without a name, once it has been away for as long as any machine takes to start. */
    rig_wait(test, 2000);
    next = boot(test, 3, UNNAMED_MACHINE);
    assert_int_equal(turns_until_live(test, &next, 99), 1);
    rig_run(test, 4);
    assert_false(test->has_duplicate);
    assert_int_equal(test->foreign_taken, 0);
}

static void keep_to_the_first(rig *test, uint64_t machine_id)
{
    rig_run(test, 40);
    pw_descriptor first = test->descriptor;
    pw_descriptor second = boot(test, 2, machine_id);
    for (int turn = 0; turn < 40; turn++) {
        assert_int_not_equal(take_turn(test, &second), PW_DISPOSITION_LIVE);
        assert_int_equal(take_turn(test, &first), PW_DISPOSITION_LIVE);
    }
    assert_true(test->has_duplicate);

    /* The second is on another patient, so it gains nothing by outlasting the first. */
    assert_int_equal(turns_until_live(test, &second, 200), 200);
    assert_int_equal(test->streams, 1);

    assert_int_equal(take_turn(test, &first), PW_DISPOSITION_LIVE);
    rig_run(test, 64);
    assert_false(test->has_duplicate);
}

static void a_second_machine_is_never_heard(void **state)
{
    keep_to_the_first(*state, OTHER_MACHINE);
}

static void nor_is_one_without_a_name(void **state)
{
    keep_to_the_first(*state, UNNAMED_MACHINE);
}

static void a_perfect_clone_is_found_out_within_two_seconds(void **state)
{
    rig *test = *state;
    rig_run(test, 40);
    pw_descriptor first = test->descriptor;
    pw_descriptor clone = boot(test, 2, SAME_MACHINE);
    for (int turn = 0; turn < 4; turn++) {
        take_turn(test, &clone);
        take_turn(test, &first);
    }
    assert_int_equal(take_turn(test, &clone), PW_DISPOSITION_DUPLICATE);
    assert_int_equal(take_turn(test, &first), PW_DISPOSITION_LIVE);
    assert_true(test->has_duplicate);
}

static void a_new_board_is_taken_after_ten_seconds_until_the_old_one_returns(void **state)
{
    rig *test = *state;
    rig_run(test, 40);
    pw_descriptor first = test->descriptor;
    pw_descriptor board = boot(test, 2, OTHER_MACHINE);
    assert_int_equal(turns_until_live(test, &board, 99), 40);
    rig_run(test, 8);
    assert_int_equal(test->foreign_taken, 39);
    assert_true(test->has_duplicate);

    assert_int_equal(take_turn(test, &first), PW_DISPOSITION_LIVE);
    assert_int_equal(take_turn(test, &board), PW_DISPOSITION_DUPLICATE);
}

static void a_server_that_starts_among_two_keeps_to_the_older(void **state)
{
    rig *test = *state;
    pw_descriptor first = test->descriptor;
    rig_wait(test, 60000);
    pw_descriptor second = boot(test, 2, OTHER_MACHINE);
    rig_wait(test, 60000);
    take_turn(test, &second);
    assert_int_equal(take_turn(test, &first), PW_DISPOSITION_LIVE);
    assert_int_equal(take_turn(test, &second), PW_DISPOSITION_DUPLICATE);
}

static void a_second_machine_cannot_give_up_the_frames_of_the_first(void **state)
{
    rig *test = *state;
    test->shared.backlog_paused = true;
    pw_descriptor first = test->descriptor;
    rig_wait(test, 5000);
    take_turn(test, &first);
    pw_wire_buffer buffer;
    rig_send(test, PW_TOPIC_GONE, pw_frame_span_encode(&(pw_frame_span){1, 0, 20}, &buffer), false);
    take_turn(test, &first);
    rig_run(test, 8);
    assert_int_equal(test->ack.stored_until, 0);
}

/* Offers 10 s of a new stream that began so long ago. Returns how many frames came as foreign. */
static int foreign_frames_of(rig *test, const char *gateway_id, int64_t age_ms)
{
    static uint64_t boot_id = 100;
    pw_earlier_stream earlier = {boot(test, boot_id++, UNNAMED_MACHINE), .end = 40,
                                 .age_ms = age_ms};
    memcpy(earlier.descriptor.gateway_id, gateway_id, strlen(gateway_id) + 1);
    test->earlier_taken = test->foreign_taken = 0;
    pw_wire_buffer buffer;
    rig_send(test, PW_TOPIC_EARLIER, pw_earlier_stream_encode(&earlier, &buffer), false);
    rig_run(test, 4);
    assert_int_equal(test->earlier_taken, test->database_is_away ? 0 : 40);
    return test->foreign_taken;
}

static void an_earlier_stream_is_foreign_if_anything_shows_it(void **state)
{
    rig *test = *state;
    rig_run(test, 240);
    assert_int_equal(foreign_frames_of(test, "", 70000), 0);
    assert_int_equal(foreign_frames_of(test, "bed-1", 900000), 0);
    assert_int_equal(foreign_frames_of(test, "bed-2", 900000), 40);
    assert_int_equal(foreign_frames_of(test, "bed-1", 30000), 40);

    test->history = (pw_stream_history){.of_other_gateway = true};
    assert_int_equal(foreign_frames_of(test, "", 900000), 40);
    test->history = (pw_stream_history){.overlaps = true};
    assert_int_equal(foreign_frames_of(test, "", 900000), 40);

    /* The record knows it as this gateway's, so the overlap comes of a clock that stepped. */
    test->history = (pw_stream_history){.filed = true, .overlaps = true};
    assert_int_equal(foreign_frames_of(test, "", 30000), 0);

    test->database_is_away = true;
    assert_int_equal(foreign_frames_of(test, "", 900000), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(a_restart_is_live_from_its_first_frame),
        rig_test(a_second_machine_is_never_heard),
        rig_test(nor_is_one_without_a_name),
        rig_test(a_perfect_clone_is_found_out_within_two_seconds),
        rig_test(a_new_board_is_taken_after_ten_seconds_until_the_old_one_returns),
        rig_test(a_server_that_starts_among_two_keeps_to_the_older),
        rig_test(a_second_machine_cannot_give_up_the_frames_of_the_first),
        rig_test(an_earlier_stream_is_foreign_if_anything_shows_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
