/*
 * Puts a monitor's waves, which come in blocks on its own clock, on the clock of our frames.
 *
 * A block is played from just after it arrives, so a wave is late by one block and a small margin.
 * Each block follows the last unless the monitor's times show a gap. No sample is made up or
 * resampled: one that is not there when its frame is due is missing, and a late block plays later.
 * Frames are paced a little faster or slower to follow the monitor's clock.
 *
 * "Stream time" counts milliseconds from the start of frame 0. All zeros is an empty queue.
 */
#ifndef PW_GATEWAY_RELAY_WAVE_QUEUE_H
#define PW_GATEWAY_RELAY_WAVE_QUEUE_H

#include "proto/devices/driver.h"

enum {
    PW_MAX_QUEUED_WAVES = PW_MAX_CHANNELS - 1 /* one channel is the monitor's status */
};

typedef struct {
    char code[PW_DEVICE_CODE_SIZE];
    pw_channel channel;
    int32_t *ring; /* sample i of the stream is at i % capacity */
    size_t capacity;
    uint64_t end;         /* the index after its latest block */
    double device_end_ms; /* the same moment on the monitor's clock */
} pw_queued_wave;

typedef struct {
    size_t count;
    pw_queued_wave waves[PW_MAX_QUEUED_WAVES]; /* in the order in which they first came */
    uint64_t next_sequence;
    int32_t delay_ms; /* by which the waves are late */
    double haste_ms;  /* by which each frame should be shorter than PW_FRAME_MS */

    double offset_ms; /* stream time less the monitor's */
    double window_end_ms;
    double least_lead_ms; /* in this window, from a block's arrival until it is played */
    double most_delay_ms;
} pw_wave_queue;

typedef enum {
    PW_WAVE_QUEUED,
    PW_WAVE_IGNORED,   /* it has no role, or has never had a sample, or there is no channel left */
    PW_WAVE_NEW_RATE,  /* its channel has changed, so the stream must begin again */
    PW_WAVE_TOO_EARLY, /* waves came faster than they can be played, and those waiting are lost */
} pw_wave_outcome;

pw_wave_outcome pw_wave_queue_add(pw_wave_queue *queue, const pw_device_wave *block,
                                  double stream_ms);

/* Takes the next frame's samples of each wave, and returns its sequence. */
uint64_t pw_wave_queue_take(pw_wave_queue *queue, int32_t samples[][PW_MAX_FRAME_SAMPLES]);

void pw_wave_queue_free(pw_wave_queue *queue);

#endif
