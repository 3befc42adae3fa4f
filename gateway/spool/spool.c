#include "gateway/spool/spool.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/spool/segment_list.h"
#include "support/log.h"
#include "support/memory.h"

enum {
    SYNC_FRAMES = PW_SPOOL_SYNC_S * PW_FRAMES_PER_S,
    /* Longer than from one loss of a full spool to the next. */
    FAILING_FRAMES = 2 * PW_SEGMENT_FRAMES,
};

struct pw_spool {
    pw_segment_list list;
    uint64_t most_frames;
    uint64_t lost;
    unsigned failing_frames; /* how many more will tell of the latest loss */

    pw_descriptor descriptor; /* of the current stream; its boot id is 0 until there is one */
    uint64_t end;
    pw_ack receipt;

    int disk_failure; /* the errno of the latest write */
    unsigned unsynced_frames;
};

/* The segment that takes the next frame, or NULL if that needs a new one. */
static pw_segment *open_segment(const pw_spool *spool)
{
    const pw_segment_list *list = &spool->list;
    pw_segment *last = list->count > 0 ? &list->segments[list->count - 1] : NULL;
    bool is_open = last && last->boot_id == spool->descriptor.boot_id && last->end == spool->end &&
                   last->end - last->first < PW_SEGMENT_FRAMES;
    return is_open ? last : NULL;
}

static uint64_t first_unstored(const pw_segment *segment)
{
    uint64_t stored_until = segment->receipt.stored_until;
    if (stored_until < segment->first) {
        return segment->first;
    }
    return stored_until < segment->end ? stored_until : segment->end;
}

static void count_loss(pw_spool *spool, uint64_t frames)
{
    spool->lost += frames;
    spool->failing_frames = FAILING_FRAMES;
}

static void lose(pw_spool *spool, size_t index, const char *why)
{
    const pw_segment *segment = &spool->list.segments[index];
    uint64_t frames = segment->end - first_unstored(segment);
    count_loss(spool, frames);
    pw_log(PW_LOG_ERROR, "%s: %" PRIu64 " s of samples are lost, because %s", spool->list.path,
           frames / PW_FRAMES_PER_S, why);
    pw_segment_list_remove(&spool->list, index);
}

/* Gives the receipt to each segment of its stream, and deletes those that it covers. */
static void apply(pw_spool *spool, pw_ack receipt)
{
    pw_segment_list *list = &spool->list;
    for (size_t i = list->count; i-- > 0;) {
        pw_segment *segment = &list->segments[i];
        if (segment->boot_id != receipt.boot_id) {
            continue;
        }
        if (receipt.stored_until >= segment->receipt.stored_until) {
            segment->receipt = receipt;
        }
        if (first_unstored(segment) == segment->end && segment != open_segment(spool)) {
            pw_segment_list_remove(list, i);
        }
    }
}

pw_spool *pw_spool_open(const char *folder, const char *gateway_id, uint64_t most_frames,
                        pw_error *error)
{
    pw_spool *spool = pw_allocate(sizeof *spool);
    spool->most_frames = most_frames;
    pw_segment_list *list = &spool->list;
    if (!pw_segment_list_open(list, folder, gateway_id, error)) {
        pw_spool_close(spool);
        return NULL;
    }
    /* A receipt was written only into the segment that was then open. */
    for (size_t i = list->count; i-- > 0;) {
        if (i < list->count) {
            apply(spool, list->segments[i].receipt);
        }
    }
    return spool;
}

void pw_spool_close(pw_spool *spool)
{
    if (spool) {
        pw_segment_list_close(&spool->list);
        free(spool);
    }
}

void pw_spool_begin(pw_spool *spool, const pw_descriptor *descriptor, uint64_t first)
{
    pw_ack last_receipt = spool->receipt;
    spool->descriptor = *descriptor;
    spool->end = first;
    spool->receipt = (pw_ack){.boot_id = descriptor->boot_id, .stored_until = first};
    apply(spool, last_receipt);
}

static bool is_unwritten(const pw_segment *segment)
{
    return segment->written < segment->size;
}

/* Frees the memory of all but the open segment, `keep`, and those that the disk lacks. */
static void unload_others(pw_spool *spool, const pw_segment *keep)
{
    const pw_segment *open = open_segment(spool);
    for (size_t i = 0; i < spool->list.count; i++) {
        pw_segment *segment = &spool->list.segments[i];
        if (segment != keep && segment != open && !is_unwritten(segment)) {
            pw_segment_unload(segment);
        }
    }
}

static void write_out(pw_spool *spool)
{
    pw_segment_list *list = &spool->list;
    int failure = 0;
    for (size_t i = 0; i < list->count && failure == 0; i++) {
        if (is_unwritten(&list->segments[i])) {
            failure = pw_segment_write(&list->segments[i], list->folder);
        }
    }
    if (failure != 0 && spool->disk_failure == 0) {
        pw_log(PW_LOG_ERROR, "cannot write in %s: %s; up to %d minutes will wait in memory",
               list->path, strerror(failure), PW_SPOOL_MEMORY_MINUTES);
    } else if (failure == 0 && spool->disk_failure != 0) {
        pw_log(PW_LOG_INFO, "%s can be written again", list->path);
    }
    spool->disk_failure = failure;
}

/* So that both bounds will hold when the next segment is full. */
static void make_room(pw_spool *spool)
{
    pw_segment_list *list = &spool->list;
    uint64_t frames = PW_SEGMENT_FRAMES;
    size_t unwritten = 1;
    for (size_t i = list->count; i-- > 0;) {
        const pw_segment *segment = &list->segments[i];
        if (is_unwritten(segment) && ++unwritten > PW_SPOOL_MEMORY_MINUTES) {
            lose(spool, i, "neither the server nor the disk takes them");
        } else if ((frames += segment->end - segment->first) > spool->most_frames) {
            lose(spool, i, "the spool is full; check the network, the server and its database");
        }
    }
}

static pw_segment *begin_segment(pw_spool *spool)
{
    apply(spool, spool->receipt);
    make_room(spool);
    unload_others(spool, NULL);
    pw_segment *segment = pw_segment_list_add(&spool->list, &spool->descriptor, spool->end);
    pw_segment_add_receipt(segment, &spool->receipt);
    return segment;
}

void pw_spool_append(pw_spool *spool, pw_bytes frame)
{
    pw_segment *segment = open_segment(spool);
    pw_segment_add_frame(segment ? segment : begin_segment(spool), frame);
    spool->end++;
    spool->failing_frames -= spool->failing_frames > 0;
    write_out(spool);
    if (++spool->unsynced_frames >= SYNC_FRAMES && pw_segment_list_sync(&spool->list)) {
        spool->unsynced_frames = 0;
    }
}

static pw_spool_answer load(pw_spool *spool, size_t index)
{
    pw_segment *segment = &spool->list.segments[index];
    if (segment->bytes) {
        return PW_SPOOL_HELD;
    }
    unload_others(spool, segment);
    int failure = pw_segment_load(segment, spool->list.folder);
    if (failure == 0) {
        return PW_SPOOL_HELD;
    }
    if (failure == ENOMEM || failure == EMFILE || failure == ENFILE) {
        return PW_SPOOL_NOT_NOW;
    }
    lose(spool, index, "their file cannot be read; check the disk");
    return PW_SPOOL_GONE;
}

pw_spool_answer pw_spool_read(pw_spool *spool, uint64_t boot_id, uint64_t sequence, pw_bytes *frame)
{
    for (size_t i = 0; i < spool->list.count; i++) {
        const pw_segment *segment = &spool->list.segments[i];
        if (segment->boot_id != boot_id || sequence < segment->first || sequence >= segment->end) {
            continue;
        }
        pw_spool_answer answer = load(spool, i);
        if (answer == PW_SPOOL_HELD && !pw_segment_frame(segment, sequence, frame)) {
            pw_log(PW_LOG_ERROR, "%s: a frame is lost, because it is damaged; check the disk",
                   spool->list.path);
            count_loss(spool, 1);
            return PW_SPOOL_GONE;
        }
        return answer;
    }
    bool to_come = boot_id == spool->descriptor.boot_id && sequence >= spool->end;
    return to_come ? PW_SPOOL_NOT_NOW : PW_SPOOL_GONE;
}

void pw_spool_release(pw_spool *spool, const pw_ack *ack)
{
    if (ack->boot_id != spool->descriptor.boot_id) {
        apply(spool, *ack);
        return;
    }
    uint64_t stored_until = ack->stored_until < spool->end ? ack->stored_until : spool->end;
    if (stored_until > spool->receipt.stored_until) {
        spool->receipt.stored_until = stored_until;
    }
    spool->receipt.started_ms = ack->started_ms;
    apply(spool, spool->receipt);
    pw_segment *segment = open_segment(spool);
    if (segment) {
        pw_segment_add_receipt(segment, &spool->receipt);
        write_out(spool);
    }
}

static uint64_t oldest_of(const pw_spool *spool, uint64_t boot_id, uint64_t end)
{
    for (size_t i = 0; i < spool->list.count; i++) {
        if (spool->list.segments[i].boot_id == boot_id) {
            return first_unstored(&spool->list.segments[i]);
        }
    }
    return end;
}

uint64_t pw_spool_oldest(const pw_spool *spool)
{
    return oldest_of(spool, spool->descriptor.boot_id, spool->end);
}

uint64_t pw_spool_lost(const pw_spool *spool)
{
    return spool->lost;
}

bool pw_spool_is_failing(const pw_spool *spool)
{
    return spool->disk_failure != 0 || spool->failing_frames > 0;
}

bool pw_spool_earlier(pw_spool *spool, pw_earlier_stream *earlier)
{
    size_t index = spool->list.count;
    while (index > 0 && spool->list.segments[index - 1].boot_id == spool->descriptor.boot_id) {
        index--;
    }
    if (index == 0 || load(spool, index - 1) != PW_SPOOL_HELD) {
        return false;
    }
    const pw_segment *last = &spool->list.segments[index - 1];
    if (!pw_segment_descriptor(last, &earlier->descriptor)) {
        lose(spool, index - 1, "their file is damaged; check the disk");
        return false;
    }
    earlier->first = oldest_of(spool, last->boot_id, last->end);
    earlier->end = last->end;
    earlier->server_started_ms = last->receipt.started_ms;
    return true;
}
