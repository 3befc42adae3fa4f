#include "server/ward/service/worker.h"

#include <stdlib.h>
#include <string.h>

#include "server/ward/service/queue.h"
#include "support/clock.h"
#include "support/memory.h"

enum {
    /* Over a second of 1,000 beds. Pages that are never reached cost nothing. */
    INBOX_BYTES = 4 << 20,
    OUTBOX_BYTES = 4 << 20,
    /* Backlog queues ahead of live frames, so only as much is let in as takes a few ms. */
    BACKLOG_BYTES = 256 << 10,
    /* So that a flood of reports cannot keep the loop from its sockets. */
    REPORTS_AT_ONCE = 512,
    /*
     * Frames gather for up to this long. Waking two threads for each one, with their caches cold,
     * would cost more than analysing it.
     */
    GATHER_MS = 20,
    FRAMES_AT_ONCE = 64,
};

struct pw_worker {
    pthread_t thread;
    pw_queue *inbox;
    pw_queue *outbox;
    uv_async_t *wake;
    pw_slice_buffer scratch;
    pw_findings findings;
    pw_delays delays; /* the loop's */
};

/*
 * Followed by a pw_descriptor if `describes`, and otherwise by a monitor's report, if there is one,
 * and each channel's samples in turn.
 */
typedef struct {
    pw_feed *feed;
    bool describes;
    int64_t arrived_ms;
    pw_stream_frame frame;
} message;

static message *reserve_message(pw_feed *feed, const pw_arrival *arrival, size_t body_size)
{
    size_t bound = arrival->live ? INBOX_BYTES : BACKLOG_BYTES;
    message *next = pw_queue_try_reserve(feed->worker->inbox, sizeof *next + body_size, bound);
    if (next != NULL) {
        *next = (message){.feed = feed, .frame.live = arrival->live};
        atomic_fetch_add(&feed->in_flight, 1);
    }
    return next;
}

static bool offer_descriptor(pw_feed *feed, const pw_arrival *arrival)
{
    uint64_t *told = arrival->live ? &feed->live_boot_id : &feed->backlog_boot_id;
    if (*told == arrival->descriptor->boot_id) {
        return true;
    }
    message *next = reserve_message(feed, arrival, sizeof(pw_descriptor));
    if (next == NULL) {
        return false;
    }
    next->describes = true;
    memcpy(next + 1, arrival->descriptor, sizeof(pw_descriptor));
    pw_queue_commit(feed->worker->inbox);
    *told = arrival->descriptor->boot_id;
    return true;
}

static bool offer_frame(pw_feed *feed, const pw_arrival *arrival)
{
    const pw_layout *layout = &arrival->descriptor->layout;
    size_t counts[PW_MAX_CHANNELS] = {0};
    size_t total = 0;
    for (size_t c = 0; c < layout->count; c++) {
        counts[c] = pw_frame_sample_count(layout->channels[c].rate_hz, arrival->frame.sequence);
        total += counts[c];
    }
    size_t report_size = arrival->monitor != NULL ? sizeof *arrival->monitor : 0;
    message *next = reserve_message(feed, arrival, report_size + total * sizeof(int32_t));
    if (next == NULL) {
        return false;
    }
    next->arrived_ms = pw_monotonic_ms();
    next->frame.time_ms = arrival->time_ms;
    next->frame.foreign = arrival->foreign;
    next->frame.wrong_rate = feed->wrong_rate;
    next->frame.spool_failing = arrival->spool_failing;
    next->frame.frame.sequence = arrival->frame.sequence;
    if (arrival->monitor != NULL) {
        next->frame.monitor = memcpy(next + 1, arrival->monitor, report_size);
    }
    int32_t *samples = (int32_t *)(next + 1) + report_size / sizeof(int32_t);
    for (size_t c = 0; c < layout->count; c++) {
        if (counts[c] > 0) {
            memcpy(samples, arrival->frame.samples[c], counts[c] * sizeof *samples);
        }
        next->frame.frame.samples[c] = samples;
        samples += counts[c];
    }
    pw_queue_commit(feed->worker->inbox);
    return true;
}

bool pw_worker_offer(pw_feed *feed, const pw_arrival *arrival)
{
    return offer_descriptor(feed, arrival) && offer_frame(feed, arrival);
}

/* NULL once the ward is stopping, when nobody would read it. */
static pw_report *begin_report(pw_worker *worker, pw_feed *feed, pw_report_kind kind,
                               const pw_monitor_report *monitor)
{
    size_t monitor_size = monitor != NULL ? sizeof *monitor : 0;
    pw_report *report = pw_queue_reserve(worker->outbox, sizeof *report + monitor_size);
    if (report != NULL) {
        report->feed = feed;
        report->kind = kind;
        report->monitor = monitor != NULL ? memcpy(report + 1, monitor, monitor_size) : NULL;
        atomic_fetch_add(&feed->in_flight, 1);
    }
    return report;
}

static void take_descriptor(pw_worker *worker, const message *next)
{
    const pw_descriptor *descriptor = (const pw_descriptor *)(next + 1);
    pw_stream_describe(&next->feed->stream, descriptor, next->frame.live);
    if (!next->frame.live) {
        return;
    }
    pw_report *report = begin_report(worker, next->feed, PW_REPORT_STREAM, NULL);
    if (report != NULL) {
        report->descriptor = *descriptor;
        pw_queue_commit(worker->outbox);
    }
}

static void report_row(pw_feed *feed, pw_report_kind kind, json_t *row)
{
    pw_report *report = begin_report(feed->worker, feed, kind, NULL);
    if (report == NULL) {
        json_decref(row);
        return;
    }
    report->row = row;
    pw_queue_commit(feed->worker->outbox);
}

static void report_past_alarm(void *context, json_t *row)
{
    report_row(context, PW_REPORT_PAST_ALARM, row);
}

static void report_parameters(void *context, json_t *row)
{
    report_row(context, PW_REPORT_PARAMETERS, row);
}

static void take_frame(pw_worker *worker, const message *next)
{
    pw_feed *feed = next->feed;
    const pw_stream_tools tools = {&worker->scratch, {report_past_alarm, feed}, report_parameters};
    pw_feed_update_stream(feed);
    pw_stream_step(&feed->stream, &next->frame, &tools, &worker->findings);
    if (!next->frame.live) {
        return;
    }
    pw_report *report = begin_report(worker, feed, PW_REPORT_FINDINGS, next->frame.monitor);
    if (report != NULL) {
        report->arrived_ms = next->arrived_ms;
        report->measured_ms = next->frame.time_ms + PW_FRAME_MS;
        report->restarted = feed->stream.live.first_sequence == next->frame.frame.sequence;
        report->findings = worker->findings;
        pw_queue_commit(worker->outbox);
    }
}

/* True if more may be waiting. */
static bool take_some(pw_worker *worker)
{
    for (int i = 0; i < FRAMES_AT_ONCE; i++) {
        const message *next = pw_queue_try_peek(worker->inbox);
        if (next == NULL) {
            return false;
        }
        if (next->describes) {
            take_descriptor(worker, next);
        } else {
            take_frame(worker, next);
        }
        atomic_fetch_sub(&next->feed->in_flight, 1);
        pw_queue_release(worker->inbox);
    }
    return true;
}

static void *work(void *context)
{
    pw_worker *worker = context;
    pthread_setname_np(pthread_self(), "pw-worker");
    while (pw_queue_peek(worker->inbox) != NULL) {
        for (bool more = true; more;) {
            more = take_some(worker);
            uv_async_send(worker->wake);
        }
        /* All workers keep the same beat, so that the loop wakes once for them all. */
        pw_sleep_ms(GATHER_MS - pw_monotonic_ms() % GATHER_MS);
    }
    return NULL;
}

pw_worker *pw_worker_start(uv_async_t *wake, pw_error *error)
{
    pw_worker *worker = pw_allocate(sizeof *worker);
    worker->wake = wake;
    worker->inbox = pw_queue_create(INBOX_BYTES);
    worker->outbox = pw_queue_create(OUTBOX_BYTES);
    if (pthread_create(&worker->thread, NULL, work, worker) != 0) {
        pw_error_set(error, "cannot start a thread; raise the limits on memory and processes");
        pw_worker_destroy(worker);
        return NULL;
    }
    return worker;
}

void pw_worker_stop(pw_worker *worker)
{
    pw_queue_close(worker->inbox);
    pw_queue_close(worker->outbox);
    pthread_join(worker->thread, NULL);
}

void pw_worker_destroy(pw_worker *worker)
{
    pw_queue_destroy(worker->inbox);
    pw_queue_destroy(worker->outbox);
    free(worker);
}

bool pw_worker_collect(pw_worker *worker, void (*on_report)(const pw_report *report))
{
    for (int i = 0; i < REPORTS_AT_ONCE; i++) {
        const pw_report *report = pw_queue_try_peek(worker->outbox);
        if (report == NULL) {
            return false;
        }
        if (report->kind == PW_REPORT_FINDINGS) {
            pw_delays_add(&worker->delays, pw_monotonic_ms() - report->arrived_ms);
        }
        on_report(report);
        atomic_fetch_sub(&report->feed->in_flight, 1);
        pw_queue_release(worker->outbox);
    }
    return true;
}

pw_delays pw_worker_take_delays(pw_worker *worker)
{
    pw_delays delays = worker->delays;
    worker->delays = (pw_delays){0};
    return delays;
}
