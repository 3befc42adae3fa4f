/*
 * Which stream is a gateway's, when a new one may be a restart or a second machine with the same
 * certificate. Two streams that run at the same time are of two machines, and the one that the
 * server had stays. The other is a duplicate for good, and its frames are left where they are.
 *
 * All times are on the server's monotonic clock. All zeros has seen no stream.
 */
#ifndef PW_SERVER_INGEST_SUCCESSION_H
#define PW_SERVER_INGEST_SUCCESSION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "server/ingest/stream.h"

enum {
    /* Older ones are judged by the record. */
    PW_REMEMBERED_STREAMS = 8,
    /* A stream's times may be out by a second (timeline.c), so a shorter overlap shows nothing. */
    PW_OVERLAP_TOLERANCE_MS = 1500,
};

/* One that has been replaced, or refused. */
typedef struct {
    uint64_t boot_id;
    int64_t started_ms;
    int64_t ended_ms; /* as far as it was heard */
    bool is_duplicate;
} pw_past_stream;

typedef struct {
    int64_t first_heard_ms;
    int64_t duplicate_until_ms; /* a second machine is reported until then */
    uint64_t new_machine_id;    /* of the last machine that replaced another */
    int64_t new_machine_since_ms;
    size_t next_place;
    pw_past_stream past[PW_REMEMBERED_STREAMS];
} pw_succession;

typedef enum {
    PW_SUCCESSION_FOLLOWS,     /* it is the gateway's stream from now on */
    PW_SUCCESSION_NEW_MACHINE, /* so it is, but what it sampled until now may be of anybody */
    PW_SUCCESSION_UNDECIDED,
    PW_SUCCESSION_DUPLICATE,
} pw_succession_verdict;

/* Judges a stream other than the current one, by a frame that has just come with this stamp. */
pw_succession_verdict pw_succession_judge(pw_succession *succession,
                                          const pw_inbound_stream *current,
                                          const pw_descriptor *candidate, int64_t clock_ms,
                                          int64_t now_ms);

/* NULL if it is not remembered. */
const pw_past_stream *pw_succession_find(const pw_succession *succession, uint64_t boot_id);

/* Whether a stream that ran during that time cannot have been on the gateway's patient. */
bool pw_succession_rules_out(const pw_succession *succession, const pw_inbound_stream *current,
                             uint64_t machine_id, int64_t from_ms, int64_t to_ms);

#endif
