/*
 * All that a gateway can send the server, and the server a gateway. The input is a run of messages,
 * each a kind, a delay in 50 ms, a length of two bytes and a payload.
 */
#include "tests/fuzz/fuzz.h"

#include <string.h>

#include "proto/wire/control.h"
#include "server/ingest/peer.h"

static uint64_t live_until;

static void on_stream(void *owner, const pw_descriptor *descriptor)
{
    (void)owner;
    PW_FUZZ_REQUIRE(descriptor->layout.count >= 1 && descriptor->layout.count <= PW_MAX_CHANNELS);
    live_until = 0;
}

static bool on_frame(void *owner, const pw_arrival *arrival)
{
    static pw_slice_buffer buffer;
    pw_frame_to_slice(&arrival->frame, &arrival->descriptor->layout, &buffer);
    if (arrival->live) {
        PW_FUZZ_REQUIRE(arrival->frame.sequence >= live_until);
        live_until = arrival->frame.sequence + 1;
    }
    (void)owner;
    return true;
}

static void on_wrong_rate(void *owner, bool wrong)
{
    (void)owner;
    (void)wrong;
}

/* Whatever it is fed, the server says only what a gateway can read. */
static bool post(void *context, const pw_mqtt_message *message)
{
    (void)context;
    pw_error error;
    pw_bytes payload = {message->payload, message->size};
    PW_FUZZ_REQUIRE(!strstr(message->topic, "/down/fetch") ||
                    pw_frame_span_decode(payload, &(pw_frame_span){0}, &error));
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static pw_ingest_context shared = {
        .handlers = {.on_stream = on_stream, .on_frame = on_frame, .on_wrong_rate = on_wrong_rate},
        .post = post,
    };
    static pw_peer peer;
    shared.now = (pw_instant){1000, 1700000000000};
    peer = (pw_peer){.sender.id = "g"};
    for (size_t at = 0; at + 4 <= size;) {
        pw_topic_parts topic = {"w", "g", data[at] % (PW_TOPIC_UNKNOWN + 1)};
        int64_t delay_ms = 50 * (int64_t)data[at + 1];
        size_t length = data[at + 2] | (size_t)data[at + 3] << 8;
        at += 4;
        pw_bytes payload = {data + at, length < size - at ? length : size - at};
        at += payload.size;

        shared.now =
            (pw_instant){shared.now.monotonic_ms + delay_ms, shared.now.wall_ms + delay_ms};
        pw_peer_receive(
            &peer, &shared, &topic,
            &(pw_mqtt_message){.topic = "t", .payload = payload.data, .size = payload.size});
        shared.fetches_left = 1;
        pw_peer_tend(&peer, &shared);

        pw_error error;
        pw_ack_decode(payload, &(pw_ack){0}, &error);
        pw_command_decode(payload, &(pw_command){0}, &error);
    }
    return 0;
}
