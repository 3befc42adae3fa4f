/*
 * Whose an earlier stream is. A gateway offers whatever is in its spool, which may be a copy of
 * another's. So such a stream is fetched only once it is judged, and one that may be of another
 * patient is handed over as foreign.
 */
#ifndef PW_SERVER_INGEST_ORIGIN_H
#define PW_SERVER_INGEST_ORIGIN_H

#include <stdbool.h>
#include <stdint.h>

#include "server/ingest/peer.h"
#include "server/ingest/stream_history.h"

/* Tells of the stream that the peer offers. False unless that waits to be judged. */
bool pw_origin_in_question(const pw_peer *peer, pw_instant now, pw_offered_stream *stream);

/* Whether this server has followed the stream live as the peer's. */
bool pw_origin_was_live(const pw_peer *peer, uint64_t boot_id);

/* Does nothing if the peer has gone on to offer another stream. */
void pw_origin_judge(pw_peer *peer, pw_instant now, uint64_t boot_id,
                     const pw_stream_history *history);

#endif
