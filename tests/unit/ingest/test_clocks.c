#include "tests/unit/unit.h"

#include "tests/unit/ingest/rig.h"

enum {
    HOUR_MS = 3600000
};

/* Frames that were held up on the way arrive 1 ms apart. */
static void deliver_held_up(rig *test, int frames)
{
    rig_wait(test, (int64_t)frames * (PW_FRAME_MS - 1));
    for (int i = 0; i < frames; i++) {
        rig_wait(test, 1);
        rig_send_frame(test, PW_TOPIC_FRAME, test->next++);
    }
}

static void assert_old_frames_were_not_live(const rig *test, uint64_t first)
{
    for (uint64_t sequence = first; sequence + 9 < test->next; sequence++) {
        assert_false(test->was_live[sequence]);
    }
}

static void frames_held_up_on_the_way_are_backlog(void **state)
{
    rig *test = *state;
    rig_run(test, 40);
    deliver_held_up(test, 120);
    assert_old_frames_were_not_live(test, 40);
    assert_true(test->was_live[test->next - 1]);
    rig_run(test, 80);
    assert_int_equal(test->times_taken[40], 1);
    assert_near((double)(test->time_ms[40] - test->descriptor.started_ms), 10000, 5);
    assert_false(test->wrong_rate);
}

static void old_frames_are_not_live_even_if_they_are_the_first_seen(void **state)
{
    rig *test = *state;
    deliver_held_up(test, 120);
    assert_old_frames_were_not_live(test, 0);
    rig_run(test, 80);
    assert_true(test->was_live[test->next - 1]);
    assert_false(test->wrong_rate);
}

static void a_wall_clock_that_is_hours_wrong_costs_a_second_and_bends_nothing(void **state)
{
    rig *test = *state;
    int64_t truly_started_ms = test->descriptor.started_ms;
    test->descriptor.started_ms -= 5L * HOUR_MS;
    rig_describe(test);
    rig_run(test, 8);
    assert_false(test->was_live[0]);
    assert_true(test->was_live[3]);
    assert_int_equal(test->time_ms[0], truly_started_ms);
    assert_int_equal(test->time_ms[7], truly_started_ms + 1750);
}

static void follow_drift(rig *test, double real_ms_per_frame)
{
    test->real_ms_per_frame = real_ms_per_frame;
    test->shared.backlog_paused = true;
    rig_run(test, HOUR_MS / PW_FRAME_MS);
    for (uint64_t sequence = 1; sequence < test->next; sequence++) {
        assert_true(test->was_live[sequence]);
        assert_near((double)(test->time_ms[sequence] - test->time_ms[sequence - 1]), 250, 1);
    }
    assert_near((double)(test->shared.now.wall_ms - test->time_ms[test->next - 1]), 250, 60);
    assert_false(test->wrong_rate);
}

static void dates_follow_a_clock_that_is_slow_by_a_thousandth(void **state)
{
    follow_drift(*state, 250.25);
}

static void dates_follow_a_clock_that_is_fast_by_a_thousandth(void **state)
{
    follow_drift(*state, 249.75);
}

static void a_step_of_the_server_clock_moves_dates_but_not_liveness(void **state)
{
    rig *test = *state;
    rig_run(test, 8);
    test->shared.now.wall_ms += HOUR_MS;
    rig_run(test, 1);
    assert_true(test->was_live[8]);
    assert_int_equal(test->time_ms[8], test->shared.now.wall_ms - PW_FRAME_MS);
}

static void a_sensor_at_the_wrong_rate_is_reported_within_five_seconds(void **state)
{
    rig *test = *state;
    test->clock_ms_per_frame = 260;
    test->real_ms_per_frame = 260;
    rig_run(test, 19);
    assert_true(test->wrong_rate);
    assert_true(test->was_live[18]);
}

static void a_gateway_whose_own_clock_is_as_wrong_is_reported_from_arrival(void **state)
{
    rig *test = *state;
    test->real_ms_per_frame = 200;
    rig_run(test, 90);
    assert_true(test->wrong_rate);
    test->real_ms_per_frame = 250;
    rig_run(test, 90);
    assert_false(test->wrong_rate);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(frames_held_up_on_the_way_are_backlog),
        rig_test(old_frames_are_not_live_even_if_they_are_the_first_seen),
        rig_test(a_wall_clock_that_is_hours_wrong_costs_a_second_and_bends_nothing),
        rig_test(dates_follow_a_clock_that_is_slow_by_a_thousandth),
        rig_test(dates_follow_a_clock_that_is_fast_by_a_thousandth),
        rig_test(a_step_of_the_server_clock_moves_dates_but_not_liveness),
        rig_test(a_sensor_at_the_wrong_rate_is_reported_within_five_seconds),
        rig_test(a_gateway_whose_own_clock_is_as_wrong_is_reported_from_arrival),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
