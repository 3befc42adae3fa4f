#include "server/hospital/hl7/hl7.h"

#include <inttypes.h>
#include <stdlib.h>

#include "server/hospital/hl7/client.h"
#include "server/hospital/hl7/listener.h"
#include "server/hospital/hl7/reports.h"
#include "server/record/store/row_id.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"

enum {
    TICK_MS = 1000,
    /* Longer than a receiver takes to restart, and the client to give up on a dead connection. */
    STALLED_TICKS = 15,
    LOG_DROPS_TICKS = 60,
};

struct pw_hl7 {
    pw_hl7_settings settings;
    pw_ward *ward; /* NULL until it starts */
    pw_ward_observer observer;
    uv_timer_t timer;
    uint64_t ticks;
    uint64_t ticks_stalled;
    uint64_t delivered_at_last_tick;
    uint64_t refused_at_last_tick;
    uint64_t dropped_when_logged;
    pw_hl7_outbox outbox;
    pw_mllp_client client;
    pw_mllp_listener listener;
};

static bool sends(const pw_hl7 *hl7)
{
    return hl7->settings.out.receiver[0] != '\0';
}

static bool listens(const pw_hl7 *hl7)
{
    return hl7->settings.in.listen[0] != '\0';
}

static pw_hl7_header new_header(const pw_hl7_settings *settings)
{
    return (pw_hl7_header){settings->facility, settings->out.application, settings->out.facility,
                           pw_row_id_next(), pw_wall_ms()};
}

static void on_alarm(void *context, const pw_bed_alarm *alarm, pw_alarm_change change)
{
    pw_hl7 *hl7 = context;
    /* The receiver could hear of its own absence only once that was over. */
    if (!pw_hl7_is_reported(change) || alarm->kind == PW_ALARM_HL7_OFFLINE) {
        return;
    }
    pw_hl7_header header = new_header(&hl7->settings);
    pw_hl7_writer writer = {0};
    pw_hl7_report_alarm(&writer, &header, alarm, change);
    pw_hl7_outbox_add(&hl7->outbox, header.id, true, writer.text.data);
    pw_buffer_free(&writer.text);
    pw_mllp_client_run(&hl7->client);
}

/* The beds take turns through the interval, so that they never all report in one second. */
static void report_vitals(pw_hl7 *hl7, size_t interval_s)
{
    for (size_t i = hl7->ticks % interval_s; i < pw_ward_bed_count(hl7->ward); i += interval_s) {
        const pw_bed *bed = pw_ward_bed_at(hl7->ward, i);
        if (bed->admission_id != 0 && *bed->gateway_id) {
            pw_hl7_header header = new_header(&hl7->settings);
            pw_hl7_writer writer = {0};
            pw_hl7_report_vitals(&writer, &header, bed);
            pw_hl7_outbox_add(&hl7->outbox, header.id, false, writer.text.data);
            pw_buffer_free(&writer.text);
        }
    }
}

/*
 * It is stalled from a failure to deliver, whether by silence or by refusal, until a success. A
 * receiver that takes vitals and refuses alarms has failed until it takes an alarm.
 */
static void watch_delivery(pw_hl7 *hl7)
{
    const pw_mllp_client *client = &hl7->client;
    if (client->delivered != hl7->delivered_at_last_tick) {
        hl7->ticks_stalled = 0;
    } else if (pw_hl7_outbox_count(&hl7->outbox) > 0 ||
               client->refused != hl7->refused_at_last_tick) {
        hl7->ticks_stalled++;
    }
    hl7->delivered_at_last_tick = client->delivered;
    hl7->refused_at_last_tick = client->refused;
    pw_ward_set_condition(hl7->ward, PW_ALARM_HL7_OFFLINE,
                          hl7->ticks_stalled >= STALLED_TICKS || client->refuses_alarms);

    if (hl7->ticks % LOG_DROPS_TICKS == 0 && hl7->outbox.dropped != hl7->dropped_when_logged) {
        pw_log(PW_LOG_ERROR, "the HL7 queue is full: its oldest %" PRIu64 " messages are dropped",
               hl7->outbox.dropped - hl7->dropped_when_logged);
        hl7->dropped_when_logged = hl7->outbox.dropped;
    }
}

static void on_tick(uv_timer_t *timer)
{
    pw_hl7 *hl7 = PW_CONTAINER_OF(timer, pw_hl7, timer);
    hl7->ticks++;
    watch_delivery(hl7);
    pw_hl7_outbox_tick(&hl7->outbox);
    if (hl7->settings.out.interval_s > 0) {
        report_vitals(hl7, (size_t)hl7->settings.out.interval_s);
    }
    pw_mllp_client_run(&hl7->client);
}

static pw_tls_files tls_files(const pw_hl7_tls_files *files)
{
    return (pw_tls_files){files->certificate, files->key, files->ca};
}

static bool prepare_client(pw_hl7 *hl7, pw_error *error)
{
    const pw_hl7_tls_files *files = &hl7->settings.out.tls;
    if (!pw_address_parse(hl7->settings.out.receiver, &hl7->client.receiver, error)) {
        return false;
    }
    if (!*files->ca) {
        return (!*files->certificate && !*files->key) ||
               PW_FAIL(error, "[hl7] has a certificate but no ca to check the receiver by; add it");
    }
    hl7->client.tls = pw_tls_config_for_client(tls_files(files), hl7->client.receiver.host, error);
    return hl7->client.tls != NULL;
}

static bool prepare_listener(pw_hl7 *hl7, pw_error *error)
{
    const pw_hl7_tls_files *files = &hl7->settings.in.tls;
    if (!*files->certificate) {
        return (!*files->ca && !*files->key) ||
               PW_FAIL(error, "[adt] needs a certificate and a key of its own for TLS; add them");
    }
    hl7->listener.tls = pw_tls_config_for_server(tls_files(files), error);
    return hl7->listener.tls != NULL;
}

pw_hl7 *pw_hl7_create(const pw_hl7_settings *settings, pw_error *error)
{
    pw_hl7 *hl7 = pw_allocate(sizeof *hl7);
    hl7->settings = *settings;
    if ((sends(hl7) && !prepare_client(hl7, error)) ||
        (listens(hl7) && !prepare_listener(hl7, error))) {
        pw_hl7_destroy(hl7);
        return NULL;
    }
    return hl7;
}

bool pw_hl7_start(pw_hl7 *hl7, uv_loop_t *loop, pw_ward *ward, pw_store *store,
                  pw_database *database, const char *server, pw_error *error)
{
    hl7->ward = ward;
    hl7->listener.ward = ward;
    hl7->listener.settings = &hl7->settings;
    hl7->client.loop = loop;
    hl7->client.outbox = &hl7->outbox;
    pw_hl7_outbox_init(&hl7->outbox, store, server, (size_t)hl7->settings.out.queue_mb << 20);
    if (sends(hl7)) {
        hl7->observer = (pw_ward_observer){.context = hl7, .on_alarm = on_alarm};
        pw_ward_add_observer(ward, &hl7->observer);
        uv_timer_init(loop, &hl7->timer);
        uv_timer_start(&hl7->timer, on_tick, TICK_MS, TICK_MS);
    }
    return (!listens(hl7) || pw_mllp_listener_open(&hl7->listener, loop, error)) &&
           (!sends(hl7) || !database || pw_hl7_outbox_load(&hl7->outbox, database, error));
}

void pw_hl7_stop(pw_hl7 *hl7)
{
    if (hl7->ward && listens(hl7)) {
        pw_mllp_listener_close(&hl7->listener);
    }
    if (hl7->ward && sends(hl7)) {
        pw_ward_remove_observer(hl7->ward, &hl7->observer);
        uv_close((uv_handle_t *)&hl7->timer, NULL);
        pw_mllp_client_stop(&hl7->client);
        pw_hl7_outbox_tick(&hl7->outbox);
    }
}

void pw_hl7_destroy(pw_hl7 *hl7)
{
    if (hl7) {
        pw_hl7_outbox_free(&hl7->outbox);
        pw_tls_config_release(hl7->client.tls);
        pw_tls_config_release(hl7->listener.tls);
        free(hl7);
    }
}

pw_hl7_statistics pw_hl7_count(const pw_hl7 *hl7)
{
    return (pw_hl7_statistics){
        .waiting = pw_hl7_outbox_count(&hl7->outbox),
        .delivered = hl7->client.delivered,
        .refused = hl7->client.refused,
        .dropped = hl7->outbox.dropped,
        .adt_accepted = hl7->listener.accepted,
        .adt_refused = hl7->listener.refused,
    };
}
