#include "server/ingest/origin.h"

#include <inttypes.h>
#include <string.h>

#include "support/log.h"

bool pw_origin_in_question(const pw_peer *peer, pw_instant now, pw_offered_stream *stream)
{
    const pw_inbound_stream *earlier = &peer->earlier;
    if (!earlier->origin_in_question) {
        return false;
    }
    /* Its first frame need not be number 0, so only those that it holds show how long it ran. */
    int64_t least_ms = (int64_t)(earlier->heard_until - earlier->acked_until) * PW_FRAME_MS;
    int64_t started_ms = pw_timeline_started_ms(&earlier->timeline, now);
    /* Its ends are too uncertain to judge by. Of a short stream that leaves only the middle. */
    int64_t margin_ms =
        least_ms / 2 < PW_OVERLAP_TOLERANCE_MS ? least_ms / 2 : PW_OVERLAP_TOLERANCE_MS;
    *stream = (pw_offered_stream){
        .boot_id = earlier->descriptor.boot_id,
        .from_ms = started_ms + margin_ms,
        .to_ms = started_ms + least_ms - margin_ms + 1,
    };
    memcpy(stream->gateway_id, peer->sender.id, sizeof stream->gateway_id);
    return true;
}

bool pw_origin_was_live(const pw_peer *peer, uint64_t boot_id)
{
    const pw_past_stream *past = pw_succession_find(&peer->succession, boot_id);
    return boot_id == peer->stream.descriptor.boot_id || (past && !past->is_duplicate);
}

/* NULL if it is the gateway's own. What is known comes before dates, which a clock can falsify. */
static const char *why_foreign(const pw_peer *peer, pw_instant now, const pw_offered_stream *stream,
                               const pw_stream_history *history)
{
    const pw_descriptor *descriptor = &peer->earlier.descriptor;
    bool names_other =
        descriptor->gateway_id[0] != '\0' && strcmp(descriptor->gateway_id, peer->sender.id) != 0;
    if (pw_origin_was_live(peer, stream->boot_id)) {
        return NULL;
    }
    if (names_other || history->of_other_gateway) {
        return "is another gateway's";
    }
    if (pw_succession_find(&peer->succession, stream->boot_id)) {
        return "is a second machine's";
    }
    if (history->filed) {
        return NULL;
    }
    int64_t to_monotonic_ms = now.monotonic_ms - now.wall_ms;
    bool ruled_out =
        pw_succession_rules_out(&peer->succession, &peer->stream, descriptor->machine_id,
                                stream->from_ms + to_monotonic_ms, stream->to_ms + to_monotonic_ms);
    return ruled_out || history->overlaps ? "ran while another machine was this gateway" : NULL;
}

void pw_origin_judge(pw_peer *peer, pw_instant now, uint64_t boot_id,
                     const pw_stream_history *history)
{
    pw_offered_stream stream;
    if (!pw_origin_in_question(peer, now, &stream) || stream.boot_id != boot_id) {
        return;
    }
    peer->earlier.origin_in_question = false;
    const char *why = why_foreign(peer, now, &stream, history);
    if (why) {
        peer->earlier.foreign_until = UINT64_MAX;
        pw_log(PW_LOG_WARNING,
               "gateway %s: stream %016" PRIx64 " in its spool %s, and is stored under no patient",
               peer->sender.id, boot_id, why);
    }
}
