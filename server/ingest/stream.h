/* One run of one gateway: takes its frames in order, acknowledges them and fetches the missing. */
#ifndef PW_SERVER_INGEST_STREAM_H
#define PW_SERVER_INGEST_STREAM_H

#include <stdbool.h>
#include <stdint.h>

#include "server/ingest/context.h"
#include "server/ingest/pace.h"
#include "server/ingest/received_ranges.h"

typedef struct {
    pw_descriptor descriptor; /* its boot id is 0 while there is no stream */
    uint64_t heard_until;     /* one past the newest frame */
    int64_t heard_ms;
    int64_t newest_clock_ms; /* that frame's stamp */
    int64_t live_until_ms;
    pw_timeline timeline;
    pw_pace by_gateway_clock;
    pw_pace by_arrival;
    bool wrong_rate;

    bool origin_in_question; /* nothing is fetched meanwhile */
    uint64_t foreign_until;  /* the frames below it may be of another patient */

    pw_received_ranges received;
    pw_ranges said_gone;
    int64_t audit_due_ms;
    uint64_t acked_until;
    int64_t ack_due_ms;
    int64_t date_due_ms;
    uint64_t frames_lost; /* by the gateway's own count */
    int64_t loss_log_due_ms;

    pw_range awaited; /* what is still to come of the last fetch */
    bool ward_is_full;
    int64_t fetch_due_ms;
} pw_inbound_stream;

void pw_inbound_stream_begin(pw_inbound_stream *stream, const pw_descriptor *descriptor);

/* Each fills `why` if it refuses the frame. */
pw_disposition pw_inbound_stream_take_live(pw_inbound_stream *stream, pw_ingest_context *shared,
                                           const pw_sender *from, const pw_frame *frame,
                                           const pw_frame_stamp *stamp, pw_error *why);
pw_disposition pw_inbound_stream_take_backlog(pw_inbound_stream *stream, pw_ingest_context *shared,
                                              const pw_sender *from, const pw_frame *frame,
                                              const pw_frame_stamp *stamp, pw_error *why);

/* Hears what the gateway still holds of this stream, which has ended. */
void pw_inbound_stream_take_offer(pw_inbound_stream *stream, const pw_ingest_context *shared,
                                  const pw_earlier_stream *offer);

/*
 * The gateway says that it no longer has these frames, which were fetched. So would a second
 * machine that never had them, so it counts only once the sender is known to be the gateway.
 */
void pw_inbound_stream_take_gone(pw_inbound_stream *stream, pw_range frames);
void pw_inbound_stream_settle_gone(pw_inbound_stream *stream, bool believed);

bool pw_inbound_stream_lacks_frames(const pw_inbound_stream *stream);
bool pw_inbound_stream_is_live(const pw_inbound_stream *stream, const pw_ingest_context *shared);

/* Sends the ack and the fetch that are due; the fetch only if it `may_fetch`. */
void pw_inbound_stream_tend(pw_inbound_stream *stream, pw_ingest_context *shared,
                            const pw_sender *from, bool may_fetch);

#endif
