/*
 * A gateway's encoded frames on disk, from when they are sampled until the server has stored them.
 *
 * It holds the current stream, and what is left of earlier ones. It is bounded: when it is full the
 * oldest minute makes way. While the disk takes nothing, the newest frames wait in memory. Every
 * loss is logged and counted. Its creator owns it, and uses it from one thread at a time.
 */
#ifndef PW_GATEWAY_SPOOL_SPOOL_H
#define PW_GATEWAY_SPOOL_SPOOL_H

#include <stdbool.h>
#include <stdint.h>

#include "proto/wire/control.h"
#include "proto/wire/descriptor.h"
#include "support/error.h"

enum {
    /* A power cut can lose so much, and what the disk then has in hand. A kill loses nothing. */
    PW_SPOOL_SYNC_S = 5,
    PW_SPOOL_MEMORY_MINUTES = 15,
};

typedef struct pw_spool pw_spool;

/*
 * What another gateway left in the folder is moved to a folder inside it, and never sent.
 * `most_frames` is at least two minutes' worth.
 */
pw_spool *pw_spool_open(const char *folder, const char *gateway_id, uint64_t most_frames,
                        pw_error *error);
void pw_spool_close(pw_spool *spool);

/* Starts a stream, whose next frame is `first`. The one before becomes an earlier stream. */
void pw_spool_begin(pw_spool *spool, const pw_descriptor *descriptor, uint64_t first);

/* Adds the current stream's next frame. */
void pw_spool_append(pw_spool *spool, pw_bytes frame);

typedef enum {
    PW_SPOOL_HELD,
    PW_SPOOL_GONE,
    PW_SPOOL_NOT_NOW, /* it is yet to be sampled, or the system is short of something */
} pw_spool_answer;

/* The bytes last until the spool is next used. */
pw_spool_answer pw_spool_read(pw_spool *spool, uint64_t boot_id, uint64_t sequence,
                              pw_bytes *frame);

/* Forgets the frames that the server has stored, and keeps its date of the stream's start. */
void pw_spool_release(pw_spool *spool, const pw_ack *ack);

/* The current stream's lowest frame still held or, if there is none, the next to come. */
uint64_t pw_spool_oldest(const pw_spool *spool);

/* How many frames have been lost unstored since the spool was opened. */
uint64_t pw_spool_lost(const pw_spool *spool);

/* Whether the disk takes nothing, or frames have been lost in the last two minutes. */
bool pw_spool_is_failing(const pw_spool *spool);

/* Tells of the latest of the earlier streams, all but its `age_ms`. False if there is none. */
bool pw_spool_earlier(pw_spool *spool, pw_earlier_stream *earlier);

#endif
