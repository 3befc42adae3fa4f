#include "server/record/store/track.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/id.h"
#include "server/record/store/chunk.h"
#include "server/record/store/layout_json.h"
#include "server/record/store/query.h"
#include "support/clock.h"
#include "support/memory.h"
#include "support/text.h"

enum {
    /* A chunk's frames are dated by its two ends, so a step of the clock must start another. */
    MAX_TIME_STEP_MS = 20,
    /* What led up to a gateway's silence is what somebody will want to see first. */
    QUIET_MS = 2000,
};

/* One row that PostgreSQL cannot hold would stop every bed's batch. */
#define MAX_SEQUENCE (UINT64_C(1) << 40)

struct pw_track {
    LIST_ENTRY(pw_track) link;
    pw_track_set *set;
    char gateway_id[PW_ID_SIZE];
    uint64_t boot_id;
    pw_layout layout;
    char *layout_json;
    uint64_t trend_sequence; /* the frame and the second of the latest trend row */
    int64_t trend_ms;
    size_t frame_capacity;

    pthread_mutex_t lock; /* guards the open chunk, which is all that follows */
    pw_chunk chunk;
    int64_t admission_id;
    int64_t started_ms;
    int64_t ended_ms;
    int64_t opened_ms; /* these two are monotonic */
    int64_t added_ms;
    bool wanted;
    bool has_queued;
    size_t frames_that_fit; /* in PW_CHUNK_BYTES, if they pack as well as the last ones did */
    int32_t room[];
};

static size_t most_samples_in_frame(const pw_channel *channel)
{
    return (size_t)(channel->rate_hz / PW_FRAMES_PER_S) + 1;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* A track with room for an open chunk of this layout. */
static pw_track *allocate_track(const pw_layout *layout)
{
    size_t frame_samples = 0;
    for (size_t c = 0; c < layout->count; c++) {
        frame_samples += most_samples_in_frame(&layout->channels[c]);
    }
    size_t capacity = PW_CHUNK_MAX_FRAMES;
    while (capacity * frame_samples > PW_CHUNK_MAX_SAMPLES) {
        capacity--;
    }
    pw_track *track = pw_allocate(sizeof *track + capacity * frame_samples * sizeof track->room[0]);
    *track = (pw_track){
        .layout = *layout,
        .frame_capacity = capacity,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .frames_that_fit = capacity,
    };
    int32_t *room = track->room;
    for (size_t c = 0; c < layout->count; c++) {
        track->chunk.samples[c] = room;
        room += capacity * most_samples_in_frame(&layout->channels[c]);
    }
    return track;
}

pw_track *pw_track_set_add(pw_track_set *set, const char *gateway_id, uint64_t boot_id,
                           const pw_layout *layout)
{
    char *layout_json = pw_id_is_valid(gateway_id) ? pw_layout_to_json(layout) : NULL;
    if (layout_json == NULL) {
        return NULL;
    }
    pw_track *track = allocate_track(layout);
    track->set = set;
    pw_text_copy(track->gateway_id, sizeof track->gateway_id, gateway_id);
    track->boot_id = boot_id;
    track->layout_json = layout_json;

    pthread_mutex_lock(&set->lock);
    LIST_INSERT_HEAD(&set->tracks, track, link);
    pthread_mutex_unlock(&set->lock);
    return track;
}

/* Packs as many of the open chunk's frames as fit in a row, and at least one. */
static pw_chunk_row pack_row(pw_track *track, uint8_t *bytes)
{
    const pw_chunk *chunk = &track->chunk;
    size_t count = chunk->frame_count;
    size_t size;
    do {
        count = least(count, track->frames_that_fit);
        size = pw_chunk_pack(chunk, count, &track->layout, bytes);
        size_t fit = count * PW_CHUNK_BYTES / size;
        track->frames_that_fit = fit > 0 ? least(fit, track->frame_capacity) : 1;
    } while (size > PW_CHUNK_BYTES && count > 1);

    int64_t span_ms = track->ended_ms - track->started_ms;
    return (pw_chunk_row){
        .gateway_id = track->gateway_id,
        .boot_id = track->boot_id,
        .layout_json = track->layout_json,
        .admission_id = track->admission_id,
        .started_ms = track->started_ms,
        .ended_ms = track->started_ms + span_ms * (int64_t)count / (int64_t)chunk->frame_count,
        .first_sequence = chunk->first_sequence,
        .frame_count = count,
        .fresh = !track->has_queued,
        .bytes = bytes,
        .size = size,
    };
}

static void forget_frames(pw_track *track, size_t count)
{
    pw_chunk *chunk = &track->chunk;
    for (size_t c = 0; c < track->layout.count; c++) {
        const pw_channel *channel = &track->layout.channels[c];
        size_t gone = pw_chunk_sample_count(chunk, channel, count);
        size_t kept = pw_chunk_sample_count(chunk, channel, chunk->frame_count) - gone;
        memmove(chunk->samples[c], chunk->samples[c] + gone, kept * sizeof(int32_t));
    }
    chunk->first_sequence += count;
    chunk->frame_count -= count;
    track->opened_ms = track->added_ms - (int64_t)chunk->frame_count * PW_FRAME_MS;
}

/* Queues rows until the open chunk is empty, or only while it fills one. False if out of room. */
static bool queue_rows(pw_track *track, bool all)
{
    while (track->chunk.frame_count >= (all ? 1 : track->frames_that_fit)) {
        if (pw_batch_queue_is_overflowing(track->set->queue)) {
            return false;
        }
        uint8_t bytes[PW_CHUNK_MAX_BYTES];
        pw_chunk_row row = pack_row(track, bytes);
        if (!pw_batch_queue_add_chunk(track->set->queue, &row)) {
            return false;
        }
        forget_frames(track, row.frame_count);
        track->started_ms = row.ended_ms;
        track->has_queued = true;
    }
    return true;
}

static void report_dropped(const pw_track *track, uint64_t first, size_t count)
{
    if (count > 0 && track->set->on_dropped != NULL) {
        pw_stored_run run = {track->gateway_id, track->boot_id, first, first + count};
        track->set->on_dropped(track->set->context, &run);
    }
}

void pw_track_close(pw_track *track)
{
    if (track == NULL) {
        return;
    }
    pthread_mutex_lock(&track->set->lock);
    LIST_REMOVE(track, link);
    pthread_mutex_unlock(&track->set->lock);

    if (!queue_rows(track, true)) {
        report_dropped(track, track->chunk.first_sequence, track->chunk.frame_count);
    }
    pthread_mutex_destroy(&track->lock);
    free(track->layout_json);
    free(track);
}

/*
 * Now and then a slow sample clock passes over a second of the wall clock, which is no gap, and a
 * fast one ends two seconds within one, which is no step of the clock.
 */
static int seconds_filled(const pw_track *track, uint64_t sequence, int64_t second_ms)
{
    int64_t passed_s = (second_ms - track->trend_ms) / 1000;
    bool follows = sequence == track->trend_sequence + PW_FRAMES_PER_S;
    return follows && passed_s >= 0 && passed_s <= 2 ? (int)passed_s : 1;
}

static bool queue_trend(pw_track *track, const pw_track_entry *entry)
{
    uint64_t sequence = entry->frame->sequence;
    if ((sequence + 1) % PW_FRAMES_PER_S != 0 || entry->readings == NULL ||
        entry->admission_id == 0) {
        return true;
    }
    pw_trend_row row = {
        .boot_id = track->boot_id,
        .second = sequence / PW_FRAMES_PER_S,
        .admission_id = entry->admission_id,
        .wall_ms = (entry->wall_ms + PW_FRAME_MS) / 1000 * 1000,
    };
    memcpy(row.gateway_id, track->gateway_id, sizeof row.gateway_id);
    row.row_count = seconds_filled(track, sequence, row.wall_ms);
    for (pw_metric metric = 0; metric < PW_METRIC_COUNT; metric++) {
        const pw_reading *reading = &entry->readings[metric];
        row.values[metric] = reading->shown && isfinite(reading->value) ? reading->value : NAN;
    }
    if (!pw_batch_queue_add_trend(track->set->queue, &row)) {
        return false;
    }
    track->trend_sequence = sequence;
    track->trend_ms = row.wall_ms;
    return true;
}

static bool continues_chunk(const pw_track *track, const pw_track_entry *entry)
{
    return entry->frame->sequence == track->chunk.first_sequence + track->chunk.frame_count &&
           entry->admission_id == track->admission_id &&
           llabs(entry->wall_ms - track->ended_ms) <= MAX_TIME_STEP_MS;
}

/* False if the frame needs room in the queue, and there is none. */
static bool add_frame(pw_track *track, const pw_track_entry *entry)
{
    if (!queue_rows(track, !continues_chunk(track, entry))) {
        return false;
    }
    pw_chunk *chunk = &track->chunk;
    track->added_ms = pw_monotonic_ms();
    if (chunk->frame_count == 0) {
        chunk->first_sequence = entry->frame->sequence;
        track->admission_id = entry->admission_id;
        track->started_ms = entry->wall_ms;
        track->opened_ms = track->added_ms;
    }
    for (size_t c = 0; c < track->layout.count; c++) {
        const pw_channel *channel = &track->layout.channels[c];
        int32_t *end =
            chunk->samples[c] + pw_chunk_sample_count(chunk, channel, chunk->frame_count);
        size_t count = pw_frame_sample_count(channel->rate_hz, entry->frame->sequence);
        if (count > 0) {
            memcpy(end, entry->frame->samples[c], count * sizeof *end);
        }
    }
    chunk->frame_count++;
    track->ended_ms = entry->wall_ms + PW_FRAME_MS;
    return true;
}

void pw_track_add(pw_track *track, const pw_track_entry *entry)
{
    if (entry->frame->sequence > MAX_SEQUENCE || entry->wall_ms < PW_QUERY_MIN_WALL_MS ||
        entry->wall_ms > PW_QUERY_MAX_WALL_MS) {
        report_dropped(track, entry->frame->sequence, 1);
        return;
    }
    /* The trend goes first: a frame that is reported as stored must have left nothing behind. */
    pthread_mutex_lock(&track->lock);
    bool taken = queue_trend(track, entry) && add_frame(track, entry);
    pthread_mutex_unlock(&track->lock);
    if (!taken) {
        report_dropped(track, entry->frame->sequence, 1);
    }
}

void pw_track_set_want(pw_track_set *set, int64_t admission_id)
{
    pthread_mutex_lock(&set->lock);
    for (pw_track *track = LIST_FIRST(&set->tracks); track != NULL;
         track = LIST_NEXT(track, link)) {
        pthread_mutex_lock(&track->lock);
        track->wanted |= track->admission_id == admission_id;
        pthread_mutex_unlock(&track->lock);
    }
    pthread_mutex_unlock(&set->lock);
}

void pw_track_set_sweep(pw_track_set *set)
{
    int64_t now_ms = pw_monotonic_ms();
    pthread_mutex_lock(&set->lock);
    for (pw_track *track = LIST_FIRST(&set->tracks); track != NULL;
         track = LIST_NEXT(track, link)) {
        pthread_mutex_lock(&track->lock);
        if (track->wanted || now_ms - track->opened_ms >= PW_RECORDER_CHUNK_MS ||
            now_ms - track->added_ms >= QUIET_MS) {
            queue_rows(track, true);
            track->wanted = false;
        }
        pthread_mutex_unlock(&track->lock);
    }
    pthread_mutex_unlock(&set->lock);
}
