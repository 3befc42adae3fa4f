#include "tests/unit/unit.h"

#include <stdlib.h>
#include <string.h>

#include "proto/wire/control.h"
#include "proto/wire/descriptor.h"
#include "proto/wire/frame.h"
#include "proto/wire/topic.h"

static pw_wire_buffer buffer;
static pw_wire_arena arena;
static pw_frame_buffer sent;
static pw_frame_buffer received;
static pw_error error;

static pw_descriptor example(void)
{
    return (pw_descriptor){
        .boot_id = 7,
        .started_ms = 1700000000000,
        .layout = {.channels = {{"IR", "left_hand", PW_ROLE_LIGHT, 940, 62.5, 0.5, -3, 262143},
                                {"II", "", PW_ROLE_ECG, NAN, 250, 0.005, 0, 0}},
                   .count = 2,
                   .spo2_curve = {110, -25, 1}},
        .simulated = true,
        .events = {{"probe_off", "Pull the probe"}},
        .event_count = 1,
    };
}

static pw_bytes encode_noise(const pw_layout *layout, uint64_t sequence)
{
    unsigned short seed[3] = {1};
    pw_frame frame = {.sequence = sequence};
    for (size_t c = 0; c < layout->count; c++) {
        for (size_t i = 0; i < PW_MAX_FRAME_SAMPLES; i++) {
            sent.samples[c][i] = (int32_t)jrand48(seed);
        }
        frame.samples[c] = sent.samples[c];
    }
    return pw_frame_encode(&frame, &(pw_frame_stamp){7, 1234, sequence / 2, 3, true, NULL}, layout,
                           &buffer);
}

static bool decode(pw_bytes bytes, const pw_layout *layout)
{
    pw_packed_frame packed;
    pw_frame frame;
    return pw_frame_decode(bytes, &arena, &packed, &error) &&
           pw_frame_unpack(&packed, layout, &received, &frame, &error);
}

static void a_topic_names_its_ward_gateway_and_kind(void **state)
{
    (void)state;
    pw_topic topic = pw_topic_make("icu", "bed-1", PW_TOPIC_BACKLOG);
    assert_string_equal(topic.text, "pulseward/v1/icu/bed-1/up/backlog");
    pw_topic_parts parts;
    assert_true(pw_topic_parse(topic.text, &parts));
    assert_string_equal(parts.ward, "icu");
    assert_string_equal(parts.gateway, "bed-1");
    assert_int_equal(parts.kind, PW_TOPIC_BACKLOG);

    assert_true(pw_topic_parse("pulseward/v1/icu/bed-1/up/frame/more", &parts));
    assert_int_equal(parts.kind, PW_TOPIC_UNKNOWN);
    assert_false(pw_topic_parse("pulseward/v2/icu/bed-1/up/frame", &parts));
    assert_false(pw_topic_parse("pulseward/v1/icu/Bed/up/frame", &parts));
    assert_false(pw_topic_parse("pulseward/v1//bed-1/up/frame", &parts));
    assert_false(pw_topic_parse("pulseward/v1/icu/bed-1", &parts));
    assert_false(pw_topic_parse("pulseward/v1/icu/a23456789012345678901234567890123/up", &parts));
}

static void a_descriptor_comes_back_whole(void **state)
{
    (void)state;
    pw_descriptor original = example();
    strcpy(original.layout.channels[1].name, "I\n\xff");
    pw_descriptor copy;
    assert_true(pw_descriptor_decode(pw_descriptor_encode(&original, &buffer), &copy, &error));
    assert_int_equal(copy.boot_id, 7);
    assert_int_equal(copy.started_ms, original.started_ms);
    assert_true(copy.simulated);
    assert_int_equal(copy.event_count, 1);
    assert_string_equal(copy.events[0].label, "Pull the probe");
    assert_int_equal(copy.layout.count, 2);
    assert_near(copy.layout.spo2_curve.b, -25, 0);

    const pw_channel *light = &copy.layout.channels[0];
    assert_int_equal(light->role, PW_ROLE_LIGHT);
    assert_string_equal(light->site, "left_hand");
    assert_near(light->qualifier, 940, 0);
    assert_near(light->rate_hz, 62.5, 0);
    assert_near(light->scale, 0.5, 0);
    assert_near(light->offset, -3, 0);
    assert_int_equal(light->full_scale, 262143);
    assert_string_equal(copy.layout.channels[1].name, "I??");
}

static void assert_refused(pw_descriptor *descriptor, const char *words)
{
    assert_false(
        pw_descriptor_decode(pw_descriptor_encode(descriptor, &buffer), descriptor, &error));
    assert_non_null(strstr(error.message, words));
    *descriptor = example();
}

static void an_impossible_descriptor_is_refused_by_name(void **state)
{
    (void)state;
    pw_descriptor descriptor = example();
    descriptor.boot_id = 0;
    assert_refused(&descriptor, "boot id");
    descriptor.layout.count = 0;
    assert_refused(&descriptor, "0 channels");
    descriptor.layout.channels[1].rate_hz = PW_MAX_RATE_HZ + 1;
    assert_refused(&descriptor, "channel 2: a rate of 2001 Hz");
    descriptor.layout.channels[0].rate_hz = NAN;
    assert_refused(&descriptor, "channel 1: a rate");
    descriptor.layout.channels[0].scale = 0;
    assert_refused(&descriptor, "scale");
    descriptor.layout.spo2_curve.c = INFINITY;
    assert_refused(&descriptor, "curve");
    strcpy(descriptor.events[0].name, "<b>");
    assert_refused(&descriptor, "event 1");
}

static void frames_come_back_whole_at_a_fractional_rate(void **state)
{
    (void)state;
    pw_layout layout = example().layout;
    for (uint64_t sequence = 0; sequence < 9; sequence++) {
        pw_bytes bytes = encode_noise(&layout, sequence);
        pw_packed_frame packed;
        pw_frame frame;
        assert_true(pw_frame_decode(bytes, &arena, &packed, &error));
        assert_true(pw_frame_unpack(&packed, &layout, &received, &frame, &error));
        assert_int_equal(packed.stamp.clock_ms, 1234);
        assert_int_equal(packed.stamp.oldest_kept, sequence / 2);
        assert_true(packed.stamp.frames_lost == 3 && packed.stamp.spool_failing);
        assert_int_equal(frame.sequence, sequence);
        assert_memory_equal(frame.samples[0], sent.samples[0],
                            pw_frame_sample_count(62.5, sequence) * sizeof(int32_t));
    }
}

static void the_largest_frame_fits(void **state)
{
    (void)state;
    pw_layout layout = {.count = PW_MAX_CHANNELS};
    for (size_t c = 0; c < layout.count; c++) {
        layout.channels[c].rate_hz = PW_MAX_RATE_HZ;
    }
    assert_true(decode(encode_noise(&layout, UINT32_MAX), &layout));
}

static void a_frame_must_match_its_descriptor(void **state)
{
    (void)state;
    pw_layout layout = example().layout;
    pw_layout other = layout;
    other.channels[1].rate_hz = 125;
    assert_false(decode(encode_noise(&layout, 0), &other));
    assert_string_equal(error.message, "channel 2 does not hold 32 packed samples");
    assert_false(decode(encode_noise(&layout, 4), &other));
    assert_string_equal(error.message, "channel 2 starts at sample 250 instead of 125");
    other.count = 1;
    assert_false(decode(encode_noise(&layout, 0), &other));
    assert_string_equal(error.message, "it has 2 channels and its descriptor 1");
}

static void a_frame_cut_anywhere_is_refused(void **state)
{
    (void)state;
    pw_layout layout = example().layout;
    pw_bytes whole = encode_noise(&layout, 5);
    for (size_t size = 0; size < whole.size; size++) {
        assert_false(decode((pw_bytes){whole.data, size}, &layout));
    }
}

static void a_message_of_countless_empty_fields_runs_out_of_arena_safely(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof buffer.data; i += 2) {
        buffer.data[i] = 7 << 3 | 2;
        buffer.data[i + 1] = 0;
    }
    pw_layout layout = example().layout;
    assert_false(decode((pw_bytes){buffer.data, sizeof buffer.data}, &layout));
}

static void control_messages_come_back_whole(void **state)
{
    (void)state;
    pw_ack ack;
    assert_true(pw_ack_decode(pw_ack_encode(&(pw_ack){7, 99, -5}, &buffer), &ack, &error));
    assert_true(ack.boot_id == 7 && ack.stored_until == 99 && ack.started_ms == -5);

    pw_frame_span fetch;
    assert_true(pw_frame_span_decode(pw_frame_span_encode(&(pw_frame_span){7, 3, 9}, &buffer),
                                     &fetch, &error));
    assert_true(fetch.boot_id == 7 && fetch.first == 3 && fetch.end == 9);
    assert_false(pw_frame_span_decode(pw_frame_span_encode(&(pw_frame_span){7, 0, 33}, &buffer),
                                      &fetch, &error));

    pw_command command = {
        .id = 1, .boot_id = 7, .expires_sequence = 20, .kind = PW_COMMAND_SIMULATE, .event = "x"};
    assert_true(pw_command_decode(pw_command_encode(&command, &buffer), &command, &error));
    assert_true(command.id == 1 && command.boot_id == 7 && command.expires_sequence == 20);
    assert_int_equal(command.kind, PW_COMMAND_SIMULATE);
    assert_string_equal(command.event, "x");

    command = (pw_command){.kind = PW_COMMAND_CUFF_RATIOS, .ratios = {0.5F, 1.25F, 0.125F}};
    assert_true(pw_command_decode(pw_command_encode(&command, &buffer), &command, &error));
    assert_near(command.ratios.arterial, 0.5, 0);
    assert_near(command.ratios.venous, 1.25, 0);
    assert_near(command.ratios.unity_peak, 0.125, 0);

    pw_reply reply = {.id = 1, .status = PW_REPLY_BUSY, .repeated = true};
    assert_true(pw_reply_decode(pw_reply_encode(&reply, &buffer), &reply, &error));
    assert_true(reply.id == 1 && reply.status == PW_REPLY_BUSY && reply.repeated);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_topic_names_its_ward_gateway_and_kind),
        cmocka_unit_test(a_descriptor_comes_back_whole),
        cmocka_unit_test(an_impossible_descriptor_is_refused_by_name),
        cmocka_unit_test(frames_come_back_whole_at_a_fractional_rate),
        cmocka_unit_test(the_largest_frame_fits),
        cmocka_unit_test(a_frame_must_match_its_descriptor),
        cmocka_unit_test(a_frame_cut_anywhere_is_refused),
        cmocka_unit_test(a_message_of_countless_empty_fields_runs_out_of_arena_safely),
        cmocka_unit_test(control_messages_come_back_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
