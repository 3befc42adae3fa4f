#include "server/ingest/succession.h"

#include <math.h>

enum {
    /* The broker throws each of two machines off in turn, and each is back well within this. */
    TURN_MS = 2000,
    /* Longer than any turn, and than a change of broker. */
    REPLACED_AFTER_MS = 10000,
    /* After the last sign of a second machine. Long enough for the alarm to be heard and read. */
    DUPLICATE_HOLD_MS = 15000,
};

static pw_past_stream as_past(const pw_inbound_stream *stream)
{
    int64_t started_ms = llround(stream->timeline.offset_ms);
    return (pw_past_stream){.boot_id = stream->descriptor.boot_id,
                            .started_ms = started_ms,
                            .ended_ms = started_ms + stream->newest_clock_ms};
}

/* PW_REMEMBERED_STREAMS if it is not there. */
static size_t place_of(const pw_succession *succession, uint64_t boot_id)
{
    size_t place = 0;
    while (place < PW_REMEMBERED_STREAMS && succession->past[place].boot_id != boot_id) {
        place++;
    }
    return place;
}

const pw_past_stream *pw_succession_find(const pw_succession *succession, uint64_t boot_id)
{
    size_t place = place_of(succession, boot_id);
    return place < PW_REMEMBERED_STREAMS ? &succession->past[place] : NULL;
}

static void remember(pw_succession *succession, pw_past_stream stream)
{
    size_t place = place_of(succession, stream.boot_id);
    if (place == PW_REMEMBERED_STREAMS) {
        place = succession->next_place++ % PW_REMEMBERED_STREAMS;
    }
    succession->past[place] = stream;
}

static void report_duplicate(pw_succession *succession, int64_t now_ms)
{
    succession->duplicate_until_ms = now_ms + DUPLICATE_HOLD_MS;
}

static void reject(pw_succession *succession, uint64_t boot_id, int64_t now_ms)
{
    remember(succession, (pw_past_stream){.boot_id = boot_id, .is_duplicate = true});
    report_duplicate(succession, now_ms);
}

/* A stream that was replaced and still runs had never ended, so its successor is the duplicate. */
static pw_succession_verdict judge_return(pw_succession *succession, const pw_past_stream *returned,
                                          const pw_past_stream *current, int64_t clock_ms,
                                          int64_t now_ms)
{
    if (returned->is_duplicate) {
        report_duplicate(succession, now_ms);
        return PW_SUCCESSION_DUPLICATE;
    }
    if (returned->started_ms + clock_ms <= current->started_ms + PW_OVERLAP_TOLERANCE_MS) {
        return PW_SUCCESSION_UNDECIDED;
    }
    reject(succession, current->boot_id, now_ms);
    return PW_SUCCESSION_FOLLOWS;
}

/* A server that starts while two take turns may hear either first. The older was there before. */
static pw_succession_verdict judge_overlap(pw_succession *succession, uint64_t boot_id,
                                           int64_t started_ms, const pw_past_stream *current,
                                           int64_t now_ms)
{
    bool takes_over = now_ms - succession->first_heard_ms <= TURN_MS &&
                      started_ms + PW_OVERLAP_TOLERANCE_MS < current->started_ms;
    reject(succession, takes_over ? current->boot_id : boot_id, now_ms);
    return takes_over ? PW_SUCCESSION_FOLLOWS : PW_SUCCESSION_DUPLICATE;
}

/* Nothing shows yet that both run, so the current stream gets time to show that it does. */
static pw_succession_verdict judge_by_silence(pw_succession *succession,
                                              const pw_inbound_stream *current,
                                              const pw_descriptor *candidate, int64_t now_ms)
{
    int64_t silence_ms = now_ms - current->heard_ms;
    if (candidate->machine_id == 0 || current->descriptor.machine_id == 0) {
        return silence_ms >= TURN_MS ? PW_SUCCESSION_FOLLOWS : PW_SUCCESSION_UNDECIDED;
    }
    if (candidate->machine_id == current->descriptor.machine_id) {
        return PW_SUCCESSION_FOLLOWS;
    }
    report_duplicate(succession, now_ms);
    if (silence_ms < REPLACED_AFTER_MS) {
        return PW_SUCCESSION_DUPLICATE;
    }
    succession->new_machine_id = candidate->machine_id;
    succession->new_machine_since_ms = now_ms;
    return PW_SUCCESSION_NEW_MACHINE;
}

pw_succession_verdict pw_succession_judge(pw_succession *succession,
                                          const pw_inbound_stream *current,
                                          const pw_descriptor *candidate, int64_t clock_ms,
                                          int64_t now_ms)
{
    if (current->descriptor.boot_id == 0) {
        succession->first_heard_ms = now_ms;
        return PW_SUCCESSION_FOLLOWS;
    }
    pw_past_stream so_far = as_past(current);
    size_t place = place_of(succession, candidate->boot_id);
    if (place < PW_REMEMBERED_STREAMS) {
        return judge_return(succession, &succession->past[place], &so_far, clock_ms, now_ms);
    }
    /* Delay on the way can only make the candidate seem younger than it is. */
    int64_t started_ms = now_ms - clock_ms;
    if (current->timeline.settled && started_ms + PW_OVERLAP_TOLERANCE_MS < so_far.ended_ms) {
        return judge_overlap(succession, candidate->boot_id, started_ms, &so_far, now_ms);
    }
    pw_succession_verdict verdict = judge_by_silence(succession, current, candidate, now_ms);
    if (verdict == PW_SUCCESSION_FOLLOWS || verdict == PW_SUCCESSION_NEW_MACHINE) {
        remember(succession, so_far);
    }
    return verdict;
}

static bool overlaps(pw_past_stream stream, int64_t from_ms, int64_t to_ms)
{
    return stream.boot_id != 0 && !stream.is_duplicate && from_ms < stream.ended_ms &&
           stream.started_ms < to_ms;
}

bool pw_succession_rules_out(const pw_succession *succession, const pw_inbound_stream *current,
                             uint64_t machine_id, int64_t from_ms, int64_t to_ms)
{
    bool ruled_out = overlaps(as_past(current), from_ms, to_ms) ||
                     (machine_id != 0 && machine_id == succession->new_machine_id &&
                      from_ms < succession->new_machine_since_ms);
    for (size_t i = 0; i < PW_REMEMBERED_STREAMS; i++) {
        ruled_out = ruled_out || overlaps(succession->past[i], from_ms, to_ms);
    }
    return ruled_out;
}
