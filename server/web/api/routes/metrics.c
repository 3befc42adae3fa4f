/* The server's counters, in Prometheus's text format. No bed or patient is named. */
#include <inttypes.h>
#include <time.h>

#include "server/web/api/certificates.h"
#include "server/web/api/live.h"
#include "server/web/api/routes.h"

static void declare(pw_buffer *text, const char *name, const char *type, const char *help)
{
    pw_buffer_printf(text, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void write_single(pw_buffer *text, const char *name, const char *type, const char *help,
                         uint64_t value)
{
    declare(text, name, type, help);
    pw_buffer_printf(text, "%s %" PRIu64 "\n", name, value);
}

static void write_labelled(pw_buffer *text, const char *name, const char *label, const char *kind,
                           uint64_t value)
{
    pw_buffer_printf(text, "%s{%s=\"%s\"} %" PRIu64 "\n", name, label, kind, value);
}

static void count_alarm(void *counts, const pw_bed_alarm *alarm)
{
    ((size_t *)counts)[alarm->priority]++;
}

static void write_ward(pw_buffer *text, const pw_ward *ward)
{
    size_t online = 0;
    size_t with_gateway = 0;
    size_t alarm_counts[PW_PRIORITY_COUNT] = {0};
    for (size_t i = 0; i < pw_ward_bed_count(ward); i++) {
        online += pw_ward_bed_at(ward, i)->online;
        with_gateway += pw_ward_bed_at(ward, i)->gateway_id[0] != '\0';
    }
    pw_ward_each_alarm(ward, count_alarm, alarm_counts);
    write_single(text, "pulseward_beds", "gauge", "Beds that this server watches.",
                 pw_ward_bed_count(ward));
    write_single(text, "pulseward_beds_with_gateway", "gauge", "Beds that have a gateway.",
                 with_gateway);
    write_single(text, "pulseward_beds_online", "gauge", "Beds whose frames are arriving.", online);
    write_single(text, "pulseward_overloaded", "gauge", "Whether it has more work than time.",
                 pw_ward_is_overloaded(ward));
    declare(text, "pulseward_alarms", "gauge", "Alarms on the list.");
    for (pw_priority priority = 0; priority < PW_PRIORITY_COUNT; priority++) {
        write_labelled(text, "pulseward_alarms", "priority", pw_priority_names[priority],
                       alarm_counts[priority]);
    }
}

static void write_link(pw_buffer *text, const pw_ward *ward)
{
    pw_ingest_counts counts = pw_ward_count_messages(ward);
    write_single(text, "pulseward_broker_up", "gauge", "Whether a broker is connected.",
                 pw_ward_has_broker(ward));
    write_single(text, "pulseward_frames_lost_total", "counter",
                 "Frames that a gateway gave up before they were stored.", counts.frames_lost);
    const char *name = "pulseward_gateway_messages_total";
    declare(text, name, "counter", "Messages from gateways, by what became of them.");
    for (pw_disposition disposition = 0; disposition < PW_DISPOSITION_COUNT; disposition++) {
        write_labelled(text, name, "fate", pw_disposition_names[disposition],
                       counts.messages[disposition]);
    }
}

static void write_hl7(pw_buffer *text, pw_hl7_statistics hl7)
{
    write_single(text, "pulseward_hl7_waiting", "gauge", "HL7 messages not yet acknowledged.",
                 hl7.waiting);
    const char *name = "pulseward_hl7_messages_total";
    declare(text, name, "counter", "HL7 messages that have left the queue.");
    write_labelled(text, name, "outcome", "delivered", hl7.delivered);
    write_labelled(text, name, "outcome", "refused", hl7.refused);
    write_labelled(text, name, "outcome", "dropped", hl7.dropped);
    name = "pulseward_adt_messages_total";
    declare(text, name, "counter", "ADT messages received.");
    write_labelled(text, name, "outcome", "accepted", hl7.adt_accepted);
    write_labelled(text, name, "outcome", "refused", hl7.adt_refused);
}

static void write_process(pw_buffer *text)
{
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    write_single(text, "process_resident_memory_bytes", "gauge", "Memory in use.", resident);
    declare(text, "process_cpu_seconds_total", "counter", "Processor time used.");
    pw_buffer_printf(text, "process_cpu_seconds_total %.3f\n", (double)clock() / CLOCKS_PER_SEC);
}

static void write_http(pw_buffer *text, const pw_api *api)
{
    pw_http_statistics http = pw_http_server_statistics(api->http);
    write_single(text, "pulseward_live_viewers", "gauge", "Clients of the live stream.",
                 pw_live_viewer_count(api->live));
    write_single(text, "pulseward_slow_viewers_total", "counter",
                 "Clients of the live stream closed for falling behind.", api->slow_viewers);
    write_single(text, "pulseward_http_connections", "gauge", "Open HTTP connections.",
                 http.connections);
    write_single(text, "pulseward_http_refused_connections_total", "counter",
                 "Connections closed for want of room.", http.refused_connections);
    write_single(text, "pulseward_wrong_passwords_total", "counter",
                 "Passwords that did not match.", api->wrong_passwords);
    int64_t expiry_ms = pw_certificates_first_expiry_ms(api->certificates);
    if (expiry_ms != 0) {
        write_single(text, "pulseward_certificate_expiry_timestamp_seconds", "gauge",
                     "When the first of the certificates expires.", (uint64_t)expiry_ms / 1000);
    }
    declare(text, "pulseward_http_responses_total", "counter", "HTTP responses, by class.");
    for (size_t digit = 1; digit < PW_COUNT_OF(http.responses); digit++) {
        pw_buffer_printf(text, "pulseward_http_responses_total{class=\"%zuxx\"} %" PRIu64 "\n",
                         digit, http.responses[digit]);
    }
}

void pw_handle_metrics(pw_call *call)
{
    pw_buffer text = {0};
    write_single(&text, "pulseward_database_up", "gauge", "Whether PostgreSQL takes writes.",
                 pw_store_is_available(call->api->store));
    write_ward(&text, call->api->ward);
    write_link(&text, call->api->ward);
    write_hl7(&text, pw_hl7_count(call->api->hl7));
    write_http(&text, call->api);
    write_process(&text);
    pw_call_reply_bytes(call, 200, "text/plain; version=0.0.4; charset=utf-8", text.data,
                        text.size);
    pw_buffer_free(&text);
}
