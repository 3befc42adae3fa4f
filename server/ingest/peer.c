#include "server/ingest/peer.h"

#include <string.h>

#include "proto/wire/control.h"
#include "support/log.h"
#include "support/random.h"

enum {
    DESCRIBE_INTERVAL_MS = 1000
};

/* A machine describes itself whenever it connects, so none has come between two of its frames. */
static void settle_gone(pw_peer *peer, bool believed)
{
    pw_inbound_stream_settle_gone(&peer->stream, believed);
    pw_inbound_stream_settle_gone(&peer->earlier, believed);
}

static pw_disposition take_descriptor(pw_peer *peer, pw_bytes bytes, pw_error *why)
{
    /* Nothing at all is how a retained message is withdrawn. */
    if (bytes.size == 0) {
        return PW_DISPOSITION_CONTROL;
    }
    pw_descriptor descriptor;
    if (!pw_descriptor_decode(bytes, &descriptor, why)) {
        pw_error_prefix(why, "descriptor");
        return PW_DISPOSITION_MALFORMED;
    }
    peer->announced = descriptor;
    settle_gone(peer, false);
    return PW_DISPOSITION_CONTROL;
}

static pw_disposition ask_for_descriptor(pw_peer *peer, pw_ingest_context *shared, pw_error *why)
{
    if (peer->sender.ward[0] && shared->now.monotonic_ms >= peer->describe_due_ms &&
        pw_sender_send(shared, &peer->sender, PW_TOPIC_DESCRIBE, (pw_bytes){0})) {
        peer->describe_due_ms = shared->now.monotonic_ms + DESCRIBE_INTERVAL_MS;
    }
    pw_error_set(why, "a frame came before its descriptor, which has been asked for");
    return PW_DISPOSITION_UNDESCRIBED;
}

/* NULL if the peer has no such stream. */
static pw_inbound_stream *stream_of(pw_peer *peer, uint64_t boot_id)
{
    if (boot_id == 0) {
        return NULL;
    }
    if (boot_id == peer->stream.descriptor.boot_id) {
        return &peer->stream;
    }
    return boot_id == peer->earlier.descriptor.boot_id ? &peer->earlier : NULL;
}

static void begin_stream(pw_peer *peer, pw_ingest_context *shared)
{
    if (peer->stream.wrong_rate) {
        shared->handlers.on_wrong_rate(peer->sender.owner, false);
    }
    const pw_past_stream *last =
        pw_succession_find(&peer->succession, peer->stream.descriptor.boot_id);
    peer->earlier = peer->stream;
    if (last && last->is_duplicate) {
        peer->earlier.foreign_until = UINT64_MAX;
    }
    pw_inbound_stream_begin(&peer->stream, &peer->announced);
    shared->handlers.on_stream(peer->sender.owner, &peer->stream.descriptor);
}

/* Begins the announced stream, and returns PW_DISPOSITION_LIVE, if that is the gateway's next. */
static pw_disposition change_stream(pw_peer *peer, pw_ingest_context *shared,
                                    const pw_packed_frame *frame, pw_error *why)
{
    pw_succession_verdict verdict =
        pw_succession_judge(&peer->succession, &peer->stream, &peer->announced,
                            frame->stamp.clock_ms, shared->now.monotonic_ms);
    if (verdict == PW_SUCCESSION_UNDECIDED) {
        pw_error_set(why, "its stream is new, and the one before may not have ended");
        return PW_DISPOSITION_LATE;
    }
    if (verdict == PW_SUCCESSION_DUPLICATE) {
        pw_error_set(why, "a second machine uses its certificate; enroll each under its own name");
        return PW_DISPOSITION_DUPLICATE;
    }
    begin_stream(peer, shared);
    if (verdict == PW_SUCCESSION_NEW_MACHINE) {
        peer->stream.foreign_until = frame->sequence;
        pw_log(PW_LOG_WARNING,
               "gateway %s: another machine has taken its place; check that its "
               "sensors are on the same patient",
               peer->sender.id);
    }
    return PW_DISPOSITION_LIVE;
}

static pw_disposition take_frame(pw_peer *peer, pw_ingest_context *shared, pw_bytes bytes,
                                 bool backlog, pw_error *why)
{
    pw_packed_frame packed;
    if (!pw_frame_decode(bytes, &shared->arena, &packed, why)) {
        pw_error_prefix(why, "frame");
        return PW_DISPOSITION_MALFORMED;
    }
    pw_inbound_stream *stream = backlog ? stream_of(peer, packed.stamp.boot_id) : &peer->stream;
    bool is_new = !stream || packed.stamp.boot_id != stream->descriptor.boot_id;
    if (is_new && (backlog || packed.stamp.boot_id != peer->announced.boot_id)) {
        return ask_for_descriptor(peer, shared, why);
    }
    const pw_descriptor *descriptor = is_new ? &peer->announced : &stream->descriptor;
    pw_frame frame;
    if (!pw_frame_unpack(&packed, &descriptor->layout, &shared->samples, &frame, why)) {
        pw_error_prefix(why, "frame");
        return PW_DISPOSITION_MALFORMED;
    }
    if (!backlog) {
        settle_gone(peer, !is_new);
    }
    pw_disposition changed =
        is_new ? change_stream(peer, shared, &packed, why) : PW_DISPOSITION_LIVE;
    if (changed != PW_DISPOSITION_LIVE) {
        return changed;
    }
    return backlog ? pw_inbound_stream_take_backlog(stream, shared, &peer->sender, &frame,
                                                    &packed.stamp, why)
                   : pw_inbound_stream_take_live(stream, shared, &peer->sender, &frame,
                                                 &packed.stamp, why);
}

static pw_disposition take_earlier(pw_peer *peer, pw_ingest_context *shared, pw_bytes bytes,
                                   pw_error *why)
{
    pw_earlier_stream offer;
    if (!pw_earlier_stream_decode(bytes, &offer, why)) {
        pw_error_prefix(why, "earlier stream");
        return PW_DISPOSITION_MALFORMED;
    }
    /*
     * Until the gateway's next stream is heard, this one would take the place that it needs. And an
     * offer does not say which of two machines makes it.
     */
    uint64_t boot_id = peer->stream.descriptor.boot_id;
    if (pw_inbound_stream_is_live(&peer->stream, shared) && peer->announced.boot_id == boot_id &&
        !peer->has_duplicate && offer.descriptor.boot_id != boot_id) {
        if (offer.descriptor.boot_id != peer->earlier.descriptor.boot_id) {
            pw_inbound_stream_begin(&peer->earlier, &offer.descriptor);
            peer->earlier.origin_in_question = true;
        }
        pw_inbound_stream_take_offer(&peer->earlier, shared, &offer);
    }
    return PW_DISPOSITION_CONTROL;
}

static pw_disposition take_gone(pw_peer *peer, pw_bytes bytes, pw_error *why)
{
    pw_frame_span gone;
    if (!pw_frame_span_decode(bytes, &gone, why)) {
        pw_error_prefix(why, "frames gone");
        return PW_DISPOSITION_MALFORMED;
    }
    pw_inbound_stream *stream = stream_of(peer, gone.boot_id);
    if (stream) {
        pw_inbound_stream_take_gone(stream, (pw_range){gone.first, gone.end});
    }
    return PW_DISPOSITION_CONTROL;
}

static pw_disposition take_reply(pw_peer *peer, pw_ingest_context *shared, pw_bytes bytes,
                                 pw_error *why)
{
    pw_reply reply;
    if (!pw_reply_decode(bytes, &reply, why)) {
        pw_error_prefix(why, "reply");
        return PW_DISPOSITION_MALFORMED;
    }
    pw_pending_commands_answer(&peer->commands, shared, &peer->sender, &reply);
    return PW_DISPOSITION_CONTROL;
}

static pw_disposition take(pw_peer *peer, pw_ingest_context *shared, const pw_topic_parts *topic,
                           const pw_mqtt_message *message, pw_error *why)
{
    pw_bytes bytes = {message->payload, message->size};
    if (!pw_rate_limiter_charge(&peer->limiter, shared, topic->kind, bytes.size)) {
        pw_error_set(why, "it sends far more than a gateway should, and is shut out for a while");
        return PW_DISPOSITION_FLOOD;
    }
    if (bytes.size > PW_WIRE_MAX_BYTES) {
        pw_error_set(why, "it has %zu bytes, and the most is %d", bytes.size, PW_WIRE_MAX_BYTES);
        return PW_DISPOSITION_OVERSIZED;
    }
    if (topic->kind == PW_TOPIC_DESCRIPTOR) {
        return take_descriptor(peer, bytes, why);
    }
    if (message->retained) {
        pw_error_set(why, "the broker had retained it, so its age is not known");
        return PW_DISPOSITION_LATE;
    }
    switch (topic->kind) {
    case PW_TOPIC_FRAME:
        memcpy(peer->sender.ward, topic->ward, sizeof topic->ward);
        return take_frame(peer, shared, bytes, false, why);
    case PW_TOPIC_BACKLOG:
        return take_frame(peer, shared, bytes, true, why);
    case PW_TOPIC_EARLIER:
        return take_earlier(peer, shared, bytes, why);
    case PW_TOPIC_GONE:
        return take_gone(peer, bytes, why);
    case PW_TOPIC_REPLY:
        return take_reply(peer, shared, bytes, why);
    default:
        pw_error_set(why, "the topic %.200s is not known", message->topic);
        return PW_DISPOSITION_MALFORMED;
    }
}

void pw_peer_receive(pw_peer *peer, pw_ingest_context *shared, const pw_topic_parts *topic,
                     const pw_mqtt_message *message)
{
    pw_error why;
    pw_disposition disposition = take(peer, shared, topic, message, &why);
    if (disposition == PW_DISPOSITION_BACKLOG || disposition == PW_DISPOSITION_NO_ROOM) {
        pw_rate_limiter_refund(&peer->limiter, topic->kind, message->size);
    }
    peer->at_rest &= disposition == PW_DISPOSITION_LIVE;
    pw_sender_count(shared, &peer->sender, disposition, &why);
}

static void report_duplicate(pw_peer *peer, const pw_ingest_context *shared)
{
    bool has_duplicate = shared->now.monotonic_ms < peer->succession.duplicate_until_ms;
    if (has_duplicate != peer->has_duplicate && shared->handlers.on_duplicate) {
        shared->handlers.on_duplicate(peer->sender.owner, has_duplicate);
    }
    peer->has_duplicate = has_duplicate;
}

void pw_peer_tend(pw_peer *peer, pw_ingest_context *shared)
{
    report_duplicate(peer, shared);
    pw_pending_commands_tend(&peer->commands, shared, &peer->sender);
    pw_rate_limiter_tend(&peer->limiter, shared, peer->sender.id, PW_TOPIC_ALL_UP);
    pw_inbound_stream_tend(&peer->stream, shared, &peer->sender, true);
    /* One stream's backlog at a time, so that the ward's analysis runs on unbroken. */
    bool whole = !pw_inbound_stream_lacks_frames(&peer->stream);
    pw_inbound_stream_tend(&peer->earlier, shared, &peer->sender, whole);
    peer->at_rest =
        whole && !pw_inbound_stream_lacks_frames(&peer->earlier) && peer->commands.count == 0;
}

void pw_peer_stored(pw_peer *peer, uint64_t boot_id, pw_range frames)
{
    pw_inbound_stream *stream = stream_of(peer, boot_id);
    if (stream) {
        pw_received_ranges_store(&stream->received, frames);
    }
}

bool pw_peer_command(pw_peer *peer, pw_ingest_context *shared, pw_command *command,
                     int64_t lifetime_ms, pw_error *error)
{
    const pw_inbound_stream *stream = &peer->stream;
    if (!pw_inbound_stream_is_live(stream, shared)) {
        return PW_FAIL(error, "gateway %s is offline", peer->sender.id);
    }
    /* At random, so that no other server, and no later run of this one, picks the same. */
    pw_random_bytes(&command->id, sizeof command->id);
    command->boot_id = stream->descriptor.boot_id;
    int64_t since_heard_ms = shared->now.monotonic_ms - stream->heard_ms;
    command->expires_sequence =
        stream->heard_until + 1 + (uint64_t)(since_heard_ms + lifetime_ms) / PW_FRAME_MS;
    if (!pw_pending_commands_add(&peer->commands, shared, &peer->sender, command, lifetime_ms)) {
        return PW_FAIL(error, "gateway %s has yet to answer %d commands; wait a few seconds",
                       peer->sender.id, PW_MAX_PENDING_COMMANDS);
    }
    peer->at_rest &= peer->commands.count == 0;
    return true;
}
