#include "tests/unit/unit.h"

#include "tests/unit/ingest/rig.h"

static void assert_each_taken_once(const rig *test)
{
    for (uint64_t sequence = 0; sequence < test->next; sequence++) {
        assert_int_equal(test->times_taken[sequence], 1);
    }
}

static void run_through_outage(rig *test, int frames)
{
    rig_run(test, 4);
    test->link_is_down = true;
    rig_run(test, frames);
    test->link_is_down = false;
}

static void only_what_is_stored_without_a_hole_is_acknowledged(void **state)
{
    rig *test = *state;
    rig_run(test, 20);
    rig_store(test, 10, 20);
    rig_run(test, 20);
    assert_int_equal(test->oldest_kept, 0);
    rig_store(test, 0, 10);
    rig_run(test, 1);
    assert_int_equal(test->oldest_kept, 20);
    assert_int_equal(test->fetches, 0);
}

static void a_lost_ack_is_sent_again(void **state)
{
    rig *test = *state;
    rig_run(test, 8);
    test->link_is_down = true;
    rig_store(test, 0, 8);
    rig_wait(test, 100);
    test->link_is_down = false;
    rig_run(test, 12);
    assert_int_equal(test->oldest_kept, 8);
}

static void after_an_hour_away_live_goes_first_and_the_backlog_follows(void **state)
{
    rig *test = *state;
    rig_run(test, 4);
    rig_store(test, 0, 4);
    test->link_is_down = true;
    rig_run(test, 3600 * PW_FRAMES_PER_S);
    test->link_is_down = false;
    rig_run(test, 1);
    assert_true(test->was_live[test->next - 1]);
    assert_int_equal(test->times_taken[4], 0);

    rig_run(test, 25 * PW_FRAMES_PER_S);
    assert_each_taken_once(test);
    assert_false(test->was_live[4]);
    for (uint64_t sequence = 1; sequence < test->next; sequence++) {
        assert_int_equal(test->time_ms[sequence] - test->time_ms[sequence - 1], PW_FRAME_MS);
    }
}

static void backlog_waits_while_paused_or_refused(void **state)
{
    rig *test = *state;
    run_through_outage(test, 100);
    test->shared.backlog_paused = true;
    rig_run(test, 8);
    assert_int_equal(test->fetches, 0);

    test->shared.backlog_paused = false;
    test->refuses_backlog = true;
    rig_run(test, 8);
    assert_in_range(test->fetches, 1, 8);
    test->refuses_backlog = false;
    rig_run(test, 8);
    assert_each_taken_once(test);
}

static void frames_taken_and_never_stored_are_fetched_again(void **state)
{
    rig *test = *state;
    for (int second = 0; second < 75; second++) {
        rig_run(test, PW_FRAMES_PER_S);
        rig_store(test, 2, test->next);
    }
    assert_int_equal(test->times_taken[1], 2);
    assert_int_equal(test->times_taken[2], 1);
}

static void a_new_server_fetches_only_what_the_gateway_still_holds(void **state)
{
    rig *test = *state;
    test->link_is_down = true;
    rig_run(test, 100);
    test->oldest_kept = 60;
    test->link_is_down = false;
    rig_run(test, 4);
    assert_int_equal(test->times_taken[59], 0);
    assert_int_equal(test->times_taken[60], 1);
    assert_int_equal(test->shared.counts.frames_lost, 0);
}

static void frames_that_the_gateway_gave_up_are_counted(void **state)
{
    rig *test = *state;
    run_through_outage(test, 100);
    test->oldest_kept = 34;
    test->frames_lost = 30;
    rig_run(test, 4);
    assert_int_equal(test->shared.counts.frames_lost, 30);
}

static void bad_messages_are_counted_and_the_stream_goes_on(void **state)
{
    rig *test = *state;
    static const uint8_t JUNK[PW_WIRE_MAX_BYTES + 1] = {0xff};
    rig_run(test, 4);
    assert_int_equal(rig_send(test, PW_TOPIC_FRAME, (pw_bytes){JUNK, 9}, false),
                     PW_DISPOSITION_MALFORMED);
    assert_int_equal(rig_send(test, PW_TOPIC_DESCRIPTOR, (pw_bytes){JUNK, 9}, false),
                     PW_DISPOSITION_MALFORMED);
    assert_int_equal(rig_send(test, PW_TOPIC_UNKNOWN, rig_encode(test, 4), false),
                     PW_DISPOSITION_MALFORMED);
    assert_int_equal(rig_send(test, PW_TOPIC_FRAME, (pw_bytes){JUNK, sizeof JUNK}, false),
                     PW_DISPOSITION_OVERSIZED);
    assert_int_equal(rig_send_frame(test, PW_TOPIC_FRAME, 3), PW_DISPOSITION_REPEATED);
    assert_int_equal(rig_send_frame(test, PW_TOPIC_BACKLOG, 3), PW_DISPOSITION_REPEATED);
    assert_int_equal(rig_send_frame(test, PW_TOPIC_BACKLOG, 9), PW_DISPOSITION_OUT_OF_ORDER);
    assert_int_equal(rig_send_frame(test, PW_TOPIC_FRAME, 5), PW_DISPOSITION_LIVE);
    assert_int_equal(rig_send_frame(test, PW_TOPIC_FRAME, 4), PW_DISPOSITION_OUT_OF_ORDER);
    test->next = 6;
    rig_run(test, 4);
    assert_each_taken_once(test);
}

static void a_stream_begins_with_its_first_frame_and_not_its_descriptor(void **state)
{
    rig *test = *state;
    rig_wait(test, 1000);
    assert_int_equal(test->streams, 0);
    assert_int_equal(rig_send(test, PW_TOPIC_FRAME, rig_encode(test, 3), true),
                     PW_DISPOSITION_LATE);
    assert_int_equal(test->streams, 0);
    assert_int_equal(rig_send_frame(test, PW_TOPIC_FRAME, 3), PW_DISPOSITION_LIVE);
    assert_int_equal(test->streams, 1);

    test->descriptor.boot_id = 2;
    test->descriptor.started_ms = test->shared.now.wall_ms;
    assert_int_equal(rig_send_frame(test, PW_TOPIC_FRAME, 0), PW_DISPOSITION_UNDESCRIBED);
    assert_int_equal(rig_send_frame(test, PW_TOPIC_FRAME, 1), PW_DISPOSITION_UNDESCRIBED);
    assert_int_equal(test->describes, 1);
    rig_describe(test);
    assert_int_equal(rig_send_frame(test, PW_TOPIC_FRAME, 2), PW_DISPOSITION_LIVE);
    assert_int_equal(test->streams, 2);
}

static void a_command_is_sent_until_it_is_answered_once_or_expires(void **state)
{
    rig *test = *state;
    pw_command command = {.kind = PW_COMMAND_SIMULATE};
    pw_error error;
    assert_false(pw_peer_command(&test->peer, &test->shared, &command, 3000, &error));
    assert_string_equal(error.message, "gateway bed-1 is offline");

    rig_run(test, 4);
    assert_true(pw_peer_command(&test->peer, &test->shared, &command, 3000, &error));
    assert_in_range(test->last_command.expires_sequence, 4 + 12, 4 + 13);
    rig_run(test, 3);
    assert_int_equal(test->commands, 2);
    assert_int_equal(test->last_command.id, command.id);
    pw_wire_buffer buffer;
    pw_bytes reply = pw_reply_encode(&(pw_reply){.id = command.id}, &buffer);
    rig_send(test, PW_TOPIC_REPLY, reply, false);
    rig_send(test, PW_TOPIC_REPLY, reply, false);
    assert_int_equal(test->replies, 1);

    while (pw_peer_command(&test->peer, &test->shared, &command, 3000, &error)) {
    }
    rig_run(test, 16);
    assert_int_equal(test->unanswered, PW_MAX_PENDING_COMMANDS);
}

static void nothing_holds_up_or_undoes_a_command_to_vent(void **state)
{
    rig *test = *state;
    pw_error error;
    rig_run(test, 4);
    pw_command start = {.kind = PW_COMMAND_CUFF_START};
    while (pw_peer_command(&test->peer, &test->shared, &start, 3000, &error)) {
    }
    pw_command relieve = {.kind = PW_COMMAND_CUFF_RELIEVE};
    assert_true(pw_peer_command(&test->peer, &test->shared, &relieve, 3000, &error));
    test->commands = 0;
    rig_run(test, 3);
    assert_int_equal(test->commands, 1);
    assert_int_equal(test->last_command.kind, PW_COMMAND_CUFF_RELIEVE);
}

static void frames_that_are_gone_hold_up_no_ack(void **state)
{
    rig *test = *state;
    test->shared.backlog_paused = true;
    run_through_outage(test, 10);
    rig_run(test, 2);
    rig_store(test, 0, 4);
    rig_store(test, 14, 16);
    pw_wire_buffer buffer;
    rig_send(test, PW_TOPIC_GONE, pw_frame_span_encode(&(pw_frame_span){1, 4, 14}, &buffer), false);
    rig_run(test, 10);
    assert_int_equal(test->oldest_kept, 16);
}

static void offer(rig *test, const pw_earlier_stream *earlier)
{
    pw_wire_buffer buffer;
    assert_int_equal(
        rig_send(test, PW_TOPIC_EARLIER, pw_earlier_stream_encode(earlier, &buffer), false),
        PW_DISPOSITION_CONTROL);
    rig_run(test, 4);
}

static void after_a_restart_the_rest_of_the_earlier_stream_is_fetched(void **state)
{
    rig *test = *state;
    run_through_outage(test, 20);
    pw_earlier_stream earlier = {.descriptor = test->descriptor, .end = 24};
    test->descriptor.boot_id = 2;
    test->descriptor.started_ms = test->shared.now.wall_ms;
    test->next = 0;
    rig_describe(test);
    rig_run(test, 1);
    offer(test, &earlier);
    assert_int_equal(test->earlier_taken, 20);
    assert_int_equal(test->earlier_time_ms - earlier.descriptor.started_ms, 23 * PW_FRAME_MS);

    pw_peer_stored(&test->peer, 1, (pw_range){0, 24});
    offer(test, &earlier);
    assert_true(test->ack.boot_id == 1 && test->ack.stored_until == 24);
}

static void an_unseen_stream_is_dated_by_its_last_ack_or_else_by_its_age(void **state)
{
    rig *test = *state;
    rig_run(test, 2);
    assert_int_equal(test->ack.started_ms, test->descriptor.started_ms);

    pw_earlier_stream earlier = {test->descriptor, 8, 10, 1600000000000, .age_ms = 60000};
    earlier.descriptor.boot_id = 8;
    offer(test, &earlier);
    assert_int_equal(test->earlier_time_ms, 1600000000000 + 2250);

    earlier.descriptor.boot_id = 9;
    earlier.server_started_ms = 0;
    int64_t started_ms = test->shared.now.wall_ms - 60000;
    offer(test, &earlier);
    assert_int_equal(test->earlier_time_ms, started_ms + 2250);
    assert_int_equal(test->earlier_taken, 4);
}

static void a_flooding_gateway_is_shut_out_at_the_broker_for_a_while(void **state)
{
    rig *test = *state;
    rig_run(test, 4);
    assert_true(test->subscribed);
    int accepted = 0;
    while (rig_send_frame(test, PW_TOPIC_FRAME, 3) != PW_DISPOSITION_FLOOD) {
        assert_true(++accepted <= 500);
    }
    rig_wait(test, 50);
    assert_false(test->subscribed);
    rig_wait(test, 10000);
    assert_true(test->subscribed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(only_what_is_stored_without_a_hole_is_acknowledged),
        rig_test(a_lost_ack_is_sent_again),
        rig_test(after_an_hour_away_live_goes_first_and_the_backlog_follows),
        rig_test(backlog_waits_while_paused_or_refused),
        rig_test(frames_taken_and_never_stored_are_fetched_again),
        rig_test(a_new_server_fetches_only_what_the_gateway_still_holds),
        rig_test(frames_that_the_gateway_gave_up_are_counted),
        rig_test(bad_messages_are_counted_and_the_stream_goes_on),
        rig_test(a_stream_begins_with_its_first_frame_and_not_its_descriptor),
        rig_test(a_command_is_sent_until_it_is_answered_once_or_expires),
        rig_test(nothing_holds_up_or_undoes_a_command_to_vent),
        rig_test(frames_that_are_gone_hold_up_no_ack),
        rig_test(after_a_restart_the_rest_of_the_earlier_stream_is_fetched),
        rig_test(an_unseen_stream_is_dated_by_its_last_ack_or_else_by_its_age),
        rig_test(a_flooding_gateway_is_shut_out_at_the_broker_for_a_while),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
