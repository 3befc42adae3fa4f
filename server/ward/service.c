#include "server/ward/service.h"

#include <stdlib.h>
#include <string.h>

#include "server/ward/bed_alarms.h"
#include "server/ward/state.h"
#include "support/clock.h"
#include "support/log.h"

static bool on_frame(void *owner, const pw_arrival *arrival)
{
    return pw_worker_offer(owner, arrival);
}

static void on_stream(void *owner, const pw_descriptor *descriptor)
{
    (void)descriptor; /* the worker gets it with the first frame, which can be refused */
    ((pw_feed *)owner)->wrong_rate = false;
}

static void on_wrong_rate(void *owner, bool wrong)
{
    ((pw_feed *)owner)->wrong_rate = wrong;
}

static const pw_ingest_handlers INGEST_HANDLERS = {
    .on_stream = on_stream,
    .on_frame = on_frame,
    .on_wrong_rate = on_wrong_rate,
    .on_reply = pw_orders_on_reply,
};

static void on_stored(void *context, const pw_stored_run *run)
{
    const pw_ward *ward = context;
    pw_ingest_stored(ward->ingest, run->gateway_id, run->boot_id, run->first, run->end);
}

static void collect(pw_ward *ward)
{
    for (size_t i = 0; i < ward->worker_count; i++) {
        if (pw_worker_collect(ward->workers[i], pw_bed_take_report)) {
            uv_async_send(&ward->wake);
        }
    }
    pw_orders_collect(&ward->orders);
}

static void on_wake(uv_async_t *wake)
{
    collect(PW_CONTAINER_OF(wake, pw_ward, wake));
}

static void watch_load(pw_ward *ward)
{
    pw_delays workers[PW_MAX_WORKERS];
    for (size_t i = 0; i < ward->worker_count; i++) {
        workers[i] = pw_worker_take_delays(ward->workers[i]);
    }
    bool was_overloaded = pw_ward_is_overloaded(ward);
    pw_overload_step(&ward->overload, pw_ingest_take_delays(ward->ingest), workers,
                     ward->worker_count);
    bool overloaded = pw_ward_is_overloaded(ward);
    ward->conditions[PW_ALARM_SERVER_OVERLOADED] = overloaded;
    if (overloaded && !was_overloaded) {
        pw_log(PW_LOG_ERROR, "overloaded, so screens get no waves and backlog waits; give this "
                             "server, its broker or its network more capacity, or fewer wards");
    } else if (was_overloaded && !overloaded) {
        pw_log(PW_LOG_INFO, "no longer overloaded");
    }
}

static void tick_desks(pw_ward *ward, int64_t now_ms)
{
    bool storing = pw_recorder_is_storing(ward->recorder);
    pw_ingest_pause_backlog(ward->ingest, !storing || pw_ward_is_overloaded(ward));
    ward->conditions[PW_ALARM_DATABASE_DOWN] = !storing || !pw_store_is_available(ward->store);
    ward->conditions[PW_ALARM_SERVER_DISK] =
        pw_local_state_is_failing(pw_store_local_state(ward->store));
    for (size_t i = 0; i < ward->desks.count; i++) {
        pw_bed_state *desk = ward->desks.items[i];
        memcpy(desk->conditions, ward->conditions, sizeof desk->conditions);
        pw_bed_step_alarms(desk, now_ms);
    }
}

static void on_tick(uv_timer_t *tick)
{
    pw_ward *ward = PW_CONTAINER_OF(tick, pw_ward, tick);
    collect(ward);
    int64_t now_ms = pw_monotonic_ms();
    bool stalled = now_ms - ward->ticked_ms > PW_STALE_MS;
    ward->ticked_ms = now_ms;
    for (size_t i = 0; i < ward->beds.count; i++) {
        pw_bed_tick(ward->beds.items[i], now_ms, stalled);
        pw_bed_tick_manoeuvre(&ward->beds.items[i]->shown);
    }
    watch_load(ward);
    tick_desks(ward, now_ms);
    pw_lease_tick(ward, now_ms);
    pw_feeds_sweep(ward);
}

pw_ward *pw_ward_create(uv_loop_t *loop)
{
    pw_ward *ward = calloc(1, sizeof *ward);
    if (ward == NULL) {
        return NULL;
    }
    if (!pw_orders_init(&ward->orders) || uv_async_init(loop, &ward->wake, on_wake) != 0) {
        pw_ward_destroy(ward);
        return NULL;
    }
    uv_timer_init(loop, &ward->tick);
    return ward;
}

static bool start_workers(pw_ward *ward, pw_error *error)
{
    size_t wanted = uv_available_parallelism();
    while (ward->worker_count < wanted && ward->worker_count < PW_MAX_WORKERS) {
        pw_worker *worker = pw_worker_start(&ward->wake, error);
        if (worker == NULL) {
            return false;
        }
        ward->workers[ward->worker_count++] = worker;
    }
    return true;
}

bool pw_ward_start(pw_ward *ward, const pw_ward_settings *settings, pw_error *error)
{
    ward->store = settings->store;
    ward->lease = (pw_lease){.url = settings->url, .home_wards = settings->home_wards};
    ward->ingest = pw_ingest_start(settings->broker, &INGEST_HANDLERS, error);
    if (ward->ingest == NULL) {
        return false;
    }
    const pw_recorder_options recording = {
        .connection = settings->connection, .on_stored = on_stored, .context = ward};
    ward->recorder = pw_recorder_open(&recording, error);
    if (ward->recorder == NULL || !start_workers(ward, error)) {
        return false;
    }
    if (settings->database == NULL) {
        pw_lease_resume(ward);
    } else if (!pw_lease_start(ward, settings->database, error)) {
        return false;
    }
    ward->ticked_ms = pw_monotonic_ms();
    uv_timer_start(&ward->tick, on_tick, PW_FRAME_MS, PW_FRAME_MS);
    return true;
}

/* The feeds stay attached, because ingest still has their last acks to send. */
static void close_streams(pw_ward *ward)
{
    for (size_t i = 0; i < ward->beds.count; i++) {
        pw_feed *feed = ward->beds.items[i]->feed;
        if (feed != NULL) {
            pw_bed_abandon_manoeuvre(&ward->beds.items[i]->shown, "The server stopped.");
            pw_orders_cancel(&ward->orders, feed, "The server is stopping.");
            pw_feed_flush(feed);
        }
    }
    for (pw_feed *feed = ward->retired_feeds; feed != NULL; feed = feed->next_retired) {
        pw_feed_flush(feed);
    }
}

void pw_ward_stop(pw_ward *ward)
{
    ward->stopped = true;
    for (size_t i = 0; i < ward->worker_count; i++) {
        pw_worker_stop(ward->workers[i]);
        /* For the sake of any past alarms among the reports. */
        while (pw_worker_collect(ward->workers[i], pw_bed_take_report)) {
        }
    }
    close_streams(ward);
    pw_lease_release(ward);
    if (ward->recorder != NULL) {
        pw_recorder_close(ward->recorder);
    }
    pw_ingest_stop(ward->ingest);
    uv_close((uv_handle_t *)&ward->tick, NULL);
    uv_close((uv_handle_t *)&ward->wake, NULL);
}

void pw_ward_destroy(pw_ward *ward)
{
    for (size_t i = 0; i < ward->beds.count; i++) {
        if (ward->beds.items[i]->feed != NULL) {
            pw_feed_destroy(ward->beds.items[i]->feed);
        }
        free(ward->beds.items[i]);
    }
    for (size_t i = 0; i < ward->desks.count; i++) {
        free(ward->desks.items[i]);
    }
    while (ward->retired_feeds != NULL) {
        pw_feed *feed = ward->retired_feeds;
        ward->retired_feeds = feed->next_retired;
        pw_feed_destroy(feed);
    }
    for (size_t i = 0; i < ward->worker_count; i++) {
        pw_worker_destroy(ward->workers[i]);
    }
    pw_orders_free(&ward->orders);
    pw_lease_free(&ward->lease);
    free(ward->beds.items);
    free(ward->desks.items);
    free(ward);
}
