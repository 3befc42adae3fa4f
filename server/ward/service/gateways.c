#include "server/ward/service/gateways.h"

#include "server/ward/monitor.h"
#include "server/ward/service/manoeuvres.h"
#include "server/ward/service/rows.h"
#include "support/log.h"

/* Ingest's end. The owner is the feed. */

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

static void on_duplicate(void *owner, bool duplicate)
{
    atomic_store(&((pw_feed *)owner)->duplicate, duplicate);
}

static void on_refusal(void *owner, const char *cause)
{
    pw_feed_set_refusal(owner, cause);
}

static void on_reply(void *owner, uint64_t command_id, const pw_reply *reply)
{
    const pw_feed *feed = owner;
    pw_replies_offer(&feed->service->replies, feed, command_id, reply);
    uv_async_send(&feed->service->wake);
}

const pw_ingest_handlers pw_gateways_handlers = {
    .on_stream = on_stream,
    .on_frame = on_frame,
    .on_wrong_rate = on_wrong_rate,
    .on_duplicate = on_duplicate,
    .on_refusal = on_refusal,
    .on_reply = on_reply,
};

/* The ward's end. The link is the feed. */

static void *open_device(void *context, const char *id, pw_device *device,
                         const pw_patient_context *patient)
{
    pw_ward_service *service = context;
    pw_feed *feed = pw_feed_create(id, service->recorder, patient);
    feed->service = service;
    feed->worker = service->workers[service->feeds_opened++ % service->worker_count];
    feed->device = device;
    pw_error error;
    if (!pw_ingest_attach(service->ingest, id, feed, &error)) {
        pw_log(PW_LOG_ERROR, "gateway %s: %s", id, error.message);
        pw_feed_destroy(feed);
        return NULL;
    }
    LIST_INSERT_HEAD(&service->feeds, feed, link);
    return feed;
}

static void set_patient(void *context, void *link, const pw_patient_context *patient)
{
    (void)context;
    pw_feed *feed = link;
    if (feed->manoeuvre.admission_id !=
        pw_associations_latest(&patient->associations).admission_id) {
        pw_feed_abandon_manoeuvre(feed, "The patient left the bed.");
    }
    pw_feed_set_patient(feed, patient);
}

static bool command(void *context, void *link, pw_command *order, pw_ward_reply *reply,
                    void *reply_context, pw_error *error)
{
    pw_ward_service *service = context;
    const pw_feed *feed = link;
    if (reply == NULL) {
        return pw_send_command(service->ingest, feed->gateway_id, order, error);
    }
    pw_awaited_reply awaited = {.feed = feed, .reply = reply, .context = reply_context};
    return pw_replies_send(&service->replies, service->ingest, order, awaited, error);
}

/* Its frames in flight are still recorded, but reach no bed. */
static void close_device(void *context, void *link)
{
    pw_ward_service *service = context;
    pw_feed *feed = link;
    pw_feed_abandon_manoeuvre(feed, "The gateway left the bed.");
    pw_replies_cancel(&service->replies, feed, "The gateway has left this bed.");
    pw_ingest_detach(service->ingest, feed->gateway_id);
    feed->device = NULL;
}

void pw_gateways_fill_ports(pw_ward_ports *ports)
{
    ports->open_device = open_device;
    ports->set_patient = set_patient;
    ports->command = command;
    ports->close_device = close_device;
}

/* Between the two */

static void record_past_alarm(void *context, json_t *row)
{
    const pw_feed *feed = context;
    pw_write_json(feed->service->store, "sql/save_past_alarm.sql", row);
    json_decref(row);
}

static void take_report(const pw_report *report)
{
    pw_feed *feed = report->feed;
    if (report->kind == PW_REPORT_PAST_ALARM) {
        record_past_alarm(feed, report->row);
    } else if (report->kind == PW_REPORT_PARAMETERS) {
        pw_write_json(feed->service->store, "sql/save_parameters.sql", report->row);
        json_decref(report->row);
    } else if (feed->device != NULL && report->kind == PW_REPORT_STREAM) {
        feed->boot = (pw_boot){report->descriptor.boot_id, report->descriptor.layout};
        pw_monitor_take_descriptor(feed->device, &report->descriptor);
    } else if (feed->device != NULL) {
        pw_monitor_take_frame(feed->device, &(pw_live_frame){.findings = &report->findings,
                                                             .monitor = report->monitor,
                                                             .arrived_ms = report->arrived_ms,
                                                             .measured_ms = report->measured_ms,
                                                             .restarted = report->restarted});
    }
}

bool pw_gateways_collect(pw_ward_service *service)
{
    bool more = false;
    for (size_t i = 0; i < service->worker_count; i++) {
        more |= pw_worker_collect(service->workers[i], take_report);
    }
    pw_replies_collect(&service->replies);
    return more;
}

static void flush(pw_feed *feed)
{
    pw_stream_close(&feed->stream, &(pw_past_listener){record_past_alarm, feed});
}

void pw_gateways_tick(pw_ward_service *service)
{
    for (pw_feed *feed = LIST_FIRST(&service->feeds), *next; feed != NULL; feed = next) {
        next = LIST_NEXT(feed, link);
        if (feed->device != NULL) {
            pw_monitor_set_duplicate(feed->device, atomic_load(&feed->duplicate));
            pw_error refusal;
            if (pw_feed_take_refusal(feed, &refusal)) {
                pw_monitor_take_refusal(feed->device, refusal.message);
            }
        } else if (atomic_load(&feed->in_flight) == 0) {
            LIST_REMOVE(feed, link);
            flush(feed);
            pw_feed_destroy(feed);
        }
    }
}

void pw_gateways_flush(pw_ward_service *service)
{
    for (pw_feed *feed = LIST_FIRST(&service->feeds); feed != NULL; feed = LIST_NEXT(feed, link)) {
        pw_feed_abandon_manoeuvre(feed, "The server stopped.");
        pw_replies_cancel(&service->replies, feed, "The server is stopping.");
        flush(feed);
    }
}

void pw_gateways_free(pw_ward_service *service)
{
    for (pw_feed *feed = LIST_FIRST(&service->feeds), *next; feed != NULL; feed = next) {
        next = LIST_NEXT(feed, link);
        pw_feed_destroy(feed);
    }
}
