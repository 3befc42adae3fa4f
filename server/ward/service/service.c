#include "server/ward/service/service.h"

#include <stdlib.h>

#include "server/record/store/row_id.h"
#include "server/ward/monitor.h"
#include "server/ward/service/gateways.h"
#include "server/ward/service/manoeuvres.h"
#include "server/ward/service/restart.h"
#include "server/ward/service/rows.h"
#include "support/log.h"
#include "support/memory.h"

enum {
    /* A write that is refused every time must not have the whole ward saved without pause. */
    MEND_INTERVAL_MS = 30000,
    CHECK_INTERVAL_MS = 10000,
};

/* The ports of clock and store */

static pw_instant now(void *context)
{
    (void)context;
    return pw_now();
}

static int64_t next_id(void *context)
{
    (void)context;
    return pw_row_id_next();
}

static void record(void *context, pw_row_kind kind, const json_t *row)
{
    pw_write_row(((pw_ward_service *)context)->store, kind, row);
}

static void keep(void *context, const char *key, json_t *value)
{
    pw_local_state_put(pw_store_local_state(((pw_ward_service *)context)->store), key, value);
}

static json_t *recall(void *context, const char *key)
{
    return pw_local_state_get(pw_store_local_state(((pw_ward_service *)context)->store), key);
}

/* The server's own conditions */

static void watch_load(pw_ward_service *service)
{
    pw_delays workers[PW_MAX_WORKERS];
    for (size_t i = 0; i < service->worker_count; i++) {
        workers[i] = pw_worker_take_delays(service->workers[i]);
    }
    bool was_overloaded = pw_overload_holds(&service->overload);
    pw_overload_step(&service->overload, pw_ingest_take_delays(service->ingest), workers,
                     service->worker_count);
    bool overloaded = pw_overload_holds(&service->overload);
    pw_ward_set_condition(service->ward, PW_ALARM_SERVER_OVERLOADED, overloaded);
    if (overloaded && !was_overloaded) {
        pw_log(PW_LOG_ERROR, "overloaded, so screens get no waves and backlog waits; give this "
                             "server, its broker or its network more capacity, or fewer wards");
    } else if (was_overloaded && !overloaded) {
        pw_log(PW_LOG_INFO, "no longer overloaded");
    }
}

static void watch_store(pw_ward_service *service)
{
    pw_store *store = service->store;
    bool storing = pw_recorder_is_storing(service->recorder);
    pw_ingest_pause_backlog(service->ingest, !storing || service->lease.in_doubt ||
                                                 pw_overload_holds(&service->overload));
    pw_ward_set_condition(service->ward, PW_ALARM_DATABASE_DOWN,
                          !storing || !pw_store_is_available(store));
    pw_ward_set_condition(service->ward, PW_ALARM_SERVER_DISK,
                          pw_local_state_is_failing(pw_store_local_state(store)));
    pw_ward_set_condition(service->ward, PW_ALARM_CLOCKS_DISAGREE, pw_store_clocks_disagree(store));
}

/* The alarm latches, so it outlasts the mending. */
static void mend_losses(pw_ward_service *service, int64_t now_ms)
{
    uint64_t losses = pw_store_loss_count(service->store);
    bool lost = service->was_behind || losses != service->losses_mended;
    pw_ward_set_condition(service->ward, PW_ALARM_RECORD_LOST, lost);
    if (lost && now_ms >= service->mend_due_ms && pw_store_has_caught_up(service->store)) {
        pw_log(PW_LOG_WARNING, "the database lacks things that it was given, so every patient and "
                               "alarm is saved again");
        service->was_behind = false;
        service->losses_mended = losses;
        service->mend_due_ms = now_ms + MEND_INTERVAL_MS;
        pw_ward_save_all(service->ward);
    }
}

static void check_associations(pw_ward_service *service, int64_t now_ms)
{
    if (now_ms >= service->check_due_ms) {
        service->check_due_ms = now_ms + CHECK_INTERVAL_MS;
        pw_query query = pw_query_named(&pw_ward_sql, "sql/check_associations.sql");
        pw_store_query(service->store, &query, NULL, NULL, &(pw_error){0});
    }
}

/* The loop */

static void on_wake(uv_async_t *wake)
{
    if (pw_gateways_collect(PW_CONTAINER_OF(wake, pw_ward_service, wake))) {
        uv_async_send(wake);
    }
}

static void on_tick(uv_timer_t *tick)
{
    pw_ward_service *service = PW_CONTAINER_OF(tick, pw_ward_service, tick);
    int64_t now_ms = pw_monotonic_ms();
    on_wake(&service->wake);
    pw_gateways_tick(service);
    watch_load(service);
    watch_store(service);
    mend_losses(service, now_ms);
    check_associations(service, now_ms);
    pw_monitor_tick(service->ward);
    for (size_t i = 0; i < pw_ward_bed_count(service->ward); i++) {
        pw_bed_tick_manoeuvre(pw_ward_bed_at(service->ward, i));
    }
    pw_lease_tick(&service->lease, now_ms, pw_ingest_connected(service->ingest));
}

static void on_stored(void *context, const pw_stored_run *run)
{
    const pw_ward_service *service = context;
    pw_ingest_stored(service->ingest, run->gateway_id, run->boot_id, run->first, run->end);
}

pw_ward_service *pw_ward_service_create(uv_loop_t *loop, const pw_ward_settings *settings)
{
    pw_ward_service *service = pw_allocate(sizeof *service);
    pw_ward_ports ports = {.context = service,
                           .now = now,
                           .next_id = next_id,
                           .record = record,
                           .keep = keep,
                           .recall = recall};
    pw_gateways_fill_ports(&ports);
    service->store = settings->store;
    pw_restart_resume_ids(service->store);
    service->ward = pw_ward_create(&ports, settings->url);
    service->lease = (pw_lease){.ward = service->ward,
                                .store = settings->store,
                                .url = settings->url,
                                .home_wards = settings->home_wards};
    pw_replies_init(&service->replies);
    uv_async_init(loop, &service->wake, on_wake);
    uv_timer_init(loop, &service->tick);
    return service;
}

pw_ward *pw_ward_service_ward(const pw_ward_service *service)
{
    return service->ward;
}

static bool start_workers(pw_ward_service *service, pw_error *error)
{
    size_t wanted = uv_available_parallelism();
    while (service->worker_count < wanted && service->worker_count < PW_MAX_WORKERS) {
        pw_worker *worker = pw_worker_start(&service->wake, error);
        if (worker == NULL) {
            return false;
        }
        service->workers[service->worker_count++] = worker;
    }
    return true;
}

bool pw_ward_service_start(pw_ward_service *service, const pw_mqtt_settings *broker,
                           pw_database *database, pw_error *error)
{
    service->ingest = pw_ingest_start(broker, &pw_gateways_handlers, error);
    if (service->ingest == NULL) {
        return false;
    }
    pw_ingest_use_database(service->ingest, pw_store_connection(service->store));
    const pw_recorder_options recording = {.connection = pw_store_connection(service->store),
                                           .on_stored = on_stored,
                                           .context = service};
    service->recorder = pw_recorder_open(&recording, error);
    if (service->recorder == NULL || !start_workers(service, error)) {
        return false;
    }
    if (database == NULL) {
        pw_lease_resume(&service->lease);
    } else if (!pw_lease_start(&service->lease, database, &service->was_behind, error)) {
        return false;
    }
    uv_timer_start(&service->tick, on_tick, PW_FRAME_MS, PW_FRAME_MS);
    return true;
}

void pw_ward_service_stop(pw_ward_service *service)
{
    for (size_t i = 0; i < service->worker_count; i++) {
        pw_worker_stop(service->workers[i]);
    }
    /* For the sake of any past alarms among the reports. */
    while (pw_gateways_collect(service)) {
    }
    pw_gateways_flush(service);
    pw_lease_release(&service->lease);
    if (service->recorder != NULL) {
        pw_recorder_close(service->recorder);
    }
    pw_ingest_stop(service->ingest);
    uv_close((uv_handle_t *)&service->tick, NULL);
    uv_close((uv_handle_t *)&service->wake, NULL);
}

void pw_ward_service_destroy(pw_ward_service *service)
{
    pw_gateways_free(service);
    for (size_t i = 0; i < service->worker_count; i++) {
        pw_worker_destroy(service->workers[i]);
    }
    pw_replies_free(&service->replies);
    pw_lease_free(&service->lease);
    pw_ward_destroy(service->ward);
    free(service);
}
