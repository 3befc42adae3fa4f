#include "server/ingest/stream.h"

#include <inttypes.h>

#include "proto/wire/control.h"
#include "support/log.h"

enum {
    MAX_LIVE_AGE_MS = 2000,
    /* The gateway's own clock gives a verdict before the first numbers. Arrival is noisier. */
    GATEWAY_CLOCK_BLOCK_MS = 1000,
    ARRIVAL_BLOCK_MS = 4000,
    /* Twice as long as the store takes to commit a frame. */
    AUDIT_INTERVAL_MS = 35000,
    ACK_REPEAT_MS = 2000,
    /* Even with nothing stored, an ack tells the gateway the server's time. */
    DATE_INTERVAL_MS = 30000,
    FETCH_TIMEOUT_MS = 2000,
    FULL_WARD_WAIT_MS = 250,
    LOSS_LOG_INTERVAL_MS = 60000,
};

/* A stream that seems older began before its gateway's clock was set. */
static const int64_t MAX_BELIEVED_AGE_MS = INT64_C(365) * 24 * 3600 * 1000;

void pw_inbound_stream_begin(pw_inbound_stream *stream, const pw_descriptor *descriptor)
{
    *stream = (pw_inbound_stream){
        .descriptor = *descriptor,
        .by_gateway_clock = {.block_ms = GATEWAY_CLOCK_BLOCK_MS},
        .by_arrival = {.block_ms = ARRIVAL_BLOCK_MS},
    };
}

static void check_rate(pw_inbound_stream *stream, pw_ingest_context *shared, const pw_sender *from,
                       uint64_t sequence, int64_t clock_ms)
{
    int64_t sample_ms = (int64_t)sequence * PW_FRAME_MS;
    pw_pace_push(&stream->by_gateway_clock, (pw_pace_point){sample_ms, clock_ms});
    pw_pace_push(&stream->by_arrival, (pw_pace_point){sample_ms, shared->now.monotonic_ms});
    const pw_pace *pace =
        stream->by_gateway_clock.wrong ? &stream->by_gateway_clock : &stream->by_arrival;
    if (pace->wrong == stream->wrong_rate) {
        return;
    }
    stream->wrong_rate = pace->wrong;
    if (pace->wrong) {
        pw_log(PW_LOG_WARNING, "gateway %s: its samples come at %.0f %% of the rate that it states",
               from->id, 100 * pace->ratio);
    }
    shared->handlers.on_wrong_rate(from->owner, pace->wrong);
}

/* The gateway holds frames from `first` up to `end`, and needs no ack for those below. */
static void note_holding(pw_inbound_stream *stream, const pw_ingest_context *shared, uint64_t first,
                         uint64_t end)
{
    pw_received_ranges_store(&stream->received, (pw_range){0, first});
    stream->acked_until = first;
    stream->heard_until = end;
    stream->heard_ms = shared->now.monotonic_ms;
}

static void note_losses(pw_inbound_stream *stream, pw_ingest_context *shared, const pw_sender *from,
                        uint64_t lost)
{
    if (lost <= stream->frames_lost) {
        return;
    }
    shared->counts.frames_lost += lost - stream->frames_lost;
    stream->frames_lost = lost;
    if (shared->now.monotonic_ms >= stream->loss_log_due_ms) {
        stream->loss_log_due_ms = shared->now.monotonic_ms + LOSS_LOG_INTERVAL_MS;
        pw_log(PW_LOG_ERROR, "gateway %s: it has lost %" PRIu64 " frames unstored; see its log",
               from->id, lost);
    }
}

static bool hand_over(pw_inbound_stream *stream, pw_ingest_context *shared, const pw_sender *from,
                      const pw_frame *frame, const pw_frame_stamp *stamp, bool live)
{
    pw_arrival arrival = {
        .descriptor = &stream->descriptor,
        .frame = *frame,
        .time_ms = pw_timeline_date(&stream->timeline, live, frame->sequence, stamp->clock_ms,
                                    shared->now),
        .live = live,
        .spool_failing = stamp->spool_failing,
        .foreign = frame->sequence < stream->foreign_until,
        .monitor = stamp->monitor,
    };
    if (!shared->handlers.on_frame(from->owner, &arrival)) {
        return false;
    }
    pw_received_ranges_take(&stream->received, frame->sequence);
    return true;
}

static pw_disposition refuse_misplaced(const pw_inbound_stream *stream, uint64_t sequence,
                                       pw_error *why)
{
    if (pw_received_ranges_is_taken(&stream->received, sequence)) {
        pw_error_set(why, "frame %" PRIu64 " has come before", sequence);
        return PW_DISPOSITION_REPEATED;
    }
    pw_error_set(why, "frame %" PRIu64 " came out of turn, and will be fetched", sequence);
    return PW_DISPOSITION_OUT_OF_ORDER;
}

static pw_disposition refuse_for_room(pw_error *why)
{
    pw_error_set(why, "the server is behind with its work, and will fetch the frame");
    return PW_DISPOSITION_NO_ROOM;
}

pw_disposition pw_inbound_stream_take_live(pw_inbound_stream *stream, pw_ingest_context *shared,
                                           const pw_sender *from, const pw_frame *frame,
                                           const pw_frame_stamp *stamp, pw_error *why)
{
    if (frame->sequence < stream->heard_until) {
        return refuse_misplaced(stream, frame->sequence, why);
    }
    note_holding(stream, shared, stamp->oldest_kept, frame->sequence + 1);
    stream->newest_clock_ms = stamp->clock_ms;
    note_losses(stream, shared, from, stamp->frames_lost);
    check_rate(stream, shared, from, frame->sequence, stamp->clock_ms);

    int64_t late_ms = pw_timeline_observe(&stream->timeline, stamp->clock_ms,
                                          stream->descriptor.started_ms, shared->now);
    if (!stream->timeline.settled) {
        pw_error_set(why, "its clock differs from the server's, so its first frames count as old");
        return PW_DISPOSITION_LATE;
    }
    pw_delays_add(&shared->delays, late_ms);
    if (late_ms > MAX_LIVE_AGE_MS) {
        pw_error_set(why, "frame %" PRIu64 " took %" PRId64 " ms, and will be fetched as backlog",
                     frame->sequence, late_ms);
        return PW_DISPOSITION_LATE;
    }
    stream->live_until_ms = shared->now.monotonic_ms + MAX_LIVE_AGE_MS;
    return hand_over(stream, shared, from, frame, stamp, true) ? PW_DISPOSITION_LIVE
                                                               : refuse_for_room(why);
}

pw_disposition pw_inbound_stream_take_backlog(pw_inbound_stream *stream, pw_ingest_context *shared,
                                              const pw_sender *from, const pw_frame *frame,
                                              const pw_frame_stamp *stamp, pw_error *why)
{
    uint64_t sequence = frame->sequence;
    if (sequence < stream->awaited.first || sequence >= stream->awaited.end ||
        pw_received_ranges_is_taken(&stream->received, sequence)) {
        return refuse_misplaced(stream, sequence, why);
    }
    /* After one refusal the rest of a fetch is refused too, so that backlog stays in order. */
    stream->ward_is_full =
        stream->ward_is_full || !hand_over(stream, shared, from, frame, stamp, false);
    stream->awaited.first = sequence + 1;

    int64_t wait_ms = stream->ward_is_full ? FULL_WARD_WAIT_MS : 0;
    bool more_to_come = stream->awaited.first < stream->awaited.end;
    stream->fetch_due_ms = shared->now.monotonic_ms + (more_to_come ? FETCH_TIMEOUT_MS : wait_ms);
    return stream->ward_is_full ? refuse_for_room(why) : PW_DISPOSITION_BACKLOG;
}

void pw_inbound_stream_take_offer(pw_inbound_stream *stream, const pw_ingest_context *shared,
                                  const pw_earlier_stream *offer)
{
    note_holding(stream, shared, offer->first, offer->end);
    if (!stream->timeline.settled) {
        int64_t age_ms = offer->age_ms < MAX_BELIEVED_AGE_MS ? offer->age_ms : MAX_BELIEVED_AGE_MS;
        int64_t started_ms =
            offer->server_started_ms != 0 ? offer->server_started_ms : shared->now.wall_ms - age_ms;
        pw_timeline_settle(&stream->timeline, started_ms, shared->now);
    }
}

void pw_inbound_stream_take_gone(pw_inbound_stream *stream, pw_range frames)
{
    pw_ranges_add(&stream->said_gone, frames);
}

void pw_inbound_stream_settle_gone(pw_inbound_stream *stream, bool believed)
{
    for (size_t i = 0; believed && i < stream->said_gone.count; i++) {
        pw_range frames = stream->said_gone.runs[i];
        pw_received_ranges_store(&stream->received, frames);
        if (frames.end == stream->awaited.end) {
            stream->fetch_due_ms = 0;
        }
    }
    stream->said_gone.count = 0;
}

bool pw_inbound_stream_lacks_frames(const pw_inbound_stream *stream)
{
    pw_range missing = pw_received_ranges_missing(&stream->received, stream->heard_until);
    return missing.first < missing.end;
}

bool pw_inbound_stream_is_live(const pw_inbound_stream *stream, const pw_ingest_context *shared)
{
    return shared->now.monotonic_ms < stream->live_until_ms;
}

static bool is_heard(const pw_inbound_stream *stream, const pw_ingest_context *shared)
{
    return shared->now.monotonic_ms - stream->heard_ms <= MAX_LIVE_AGE_MS;
}

/* Each frame says what the gateway still holds, so an ack that was lost shows and is repeated. */
static void acknowledge(pw_inbound_stream *stream, pw_ingest_context *shared, const pw_sender *from)
{
    int64_t now_ms = shared->now.monotonic_ms;
    pw_ack ack = {
        .boot_id = stream->descriptor.boot_id,
        .stored_until = pw_received_ranges_stored_until(&stream->received),
        .started_ms = pw_timeline_started_ms(&stream->timeline, shared->now),
    };
    bool is_news = ack.stored_until > stream->acked_until && now_ms >= stream->ack_due_ms;
    if ((is_news || now_ms >= stream->date_due_ms) &&
        pw_sender_send(shared, from, PW_TOPIC_ACK, pw_ack_encode(&ack, &shared->encoded))) {
        stream->ack_due_ms = is_news ? now_ms + ACK_REPEAT_MS : stream->ack_due_ms;
        stream->date_due_ms = now_ms + DATE_INTERVAL_MS;
        stream->acked_until = ack.stored_until;
    }
}

static void fetch(pw_inbound_stream *stream, pw_ingest_context *shared, const pw_sender *from)
{
    pw_range missing = pw_received_ranges_missing(&stream->received, stream->heard_until);
    if (missing.end - missing.first > PW_MAX_FETCH_FRAMES) {
        missing.end = missing.first + PW_MAX_FETCH_FRAMES;
    }
    pw_frame_span request = {stream->descriptor.boot_id, missing.first, missing.end};
    if (pw_sender_send(shared, from, PW_TOPIC_FETCH,
                       pw_frame_span_encode(&request, &shared->encoded))) {
        shared->fetches_left--;
        stream->awaited = missing;
        stream->ward_is_full = false;
        stream->fetch_due_ms = shared->now.monotonic_ms + FETCH_TIMEOUT_MS;
    }
}

static void audit(pw_inbound_stream *stream, const pw_ingest_context *shared)
{
    bool due = shared->now.monotonic_ms >= stream->audit_due_ms;
    if (due && !shared->backlog_paused) {
        pw_received_ranges_audit(&stream->received);
    }
    /* After a pause the store may yet commit what it holds, so it gets its full time. */
    if (due || shared->backlog_paused) {
        stream->audit_due_ms = shared->now.monotonic_ms + AUDIT_INTERVAL_MS;
    }
}

void pw_inbound_stream_tend(pw_inbound_stream *stream, pw_ingest_context *shared,
                            const pw_sender *from, bool may_fetch)
{
    audit(stream, shared);
    if (stream->origin_in_question || !stream->timeline.settled || !is_heard(stream, shared)) {
        return;
    }
    acknowledge(stream, shared, from);
    if (may_fetch && !shared->backlog_paused && shared->fetches_left > 0 &&
        shared->now.monotonic_ms >= stream->fetch_due_ms &&
        pw_inbound_stream_lacks_frames(stream)) {
        fetch(stream, shared, from);
    }
}
