#include "server/web/api/live.h"

#include <stdlib.h>
#include <string.h>

#include "server/web/api/routes.h"
#include "server/web/api/update.h"
#include "server/web/api/viewer.h"
#include "server/web/api/views.h"
#include "support/clock.h"
#include "support/memory.h"
#include "support/text.h"

enum {
    HEARTBEAT_MS = 1000,
    /* Updates gather for this long, to share a TLS record and a system call. Nothing else waits. */
    GATHER_MS = 60,
    OVERLOADED_GATHER_MS = 250,
};

struct pw_live {
    pw_api *api;
    pw_ward_observer observer;
    uv_timer_t heartbeat;
    uv_timer_t flush;
    uv_timer_t urgent_flush;
    LIST_HEAD(, pw_viewer) viewers;
    size_t viewer_count;
    pw_buffer message;
    pw_buffer message_with_waves;
};

static uint64_t loop_ms(const pw_live *live)
{
    return uv_now(live->flush.loop);
}

static void on_flush(uv_timer_t *timer)
{
    pw_live *live = PW_CONTAINER_OF(timer, pw_live, flush);
    for (pw_viewer *viewer = LIST_FIRST(&live->viewers); viewer; viewer = LIST_NEXT(viewer, link)) {
        pw_viewer_flush(viewer);
    }
}

static void on_urgent_flush(uv_timer_t *timer)
{
    pw_live *live = PW_CONTAINER_OF(timer, pw_live, urgent_flush);
    for (pw_viewer *viewer = LIST_FIRST(&live->viewers); viewer; viewer = LIST_NEXT(viewer, link)) {
        if (viewer->urgent) {
            pw_viewer_flush(viewer);
        }
    }
}

/* Takes over the message, and leaves its text in live->message: empty if it could not be made. */
static void compose(pw_live *live, json_t *message)
{
    pw_buffer_clear(&live->message);
    if (!pw_view_write(&live->message, message)) {
        pw_buffer_clear(&live->message);
    }
}

/* A viewer who has missed a message must know it, and start again from a snapshot. */
static void send_composed(pw_live *live, pw_viewer *viewer)
{
    if (live->message.size == 0) {
        pw_websocket_close(viewer->socket, PW_CLOSE_SERVER_ERROR, "A message was lost.");
        return;
    }
    pw_viewer_send(viewer, &live->message, loop_ms(live));
    viewer->urgent = true;
    uv_timer_start(&live->urgent_flush, on_urgent_flush, 0, 0);
}

static void broadcast(pw_live *live, const pw_bed *bed, json_t *message)
{
    compose(live, message);
    for (pw_viewer *viewer = LIST_FIRST(&live->viewers); viewer; viewer = LIST_NEXT(viewer, link)) {
        if (pw_viewer_sees(viewer, bed)) {
            send_composed(live, viewer);
        }
    }
}

static void send_servers(pw_live *live, pw_viewer *viewer)
{
    const pw_ward *ward = live->api->ward;
    compose(live, json_pack("{s:s, s:s, s:O}", "type", "servers", "self", pw_ward_url(ward),
                            "servers", pw_ward_servers(ward)));
    send_composed(live, viewer);
}

typedef struct {
    const pw_viewer *viewer;
    json_t *alarms;
} alarm_listing;

static void list_if_seen(void *context, const pw_bed_alarm *alarm)
{
    const alarm_listing *listing = context;
    if (pw_viewer_sees(listing->viewer, alarm->bed)) {
        json_array_append_new(listing->alarms, pw_view_alarm(alarm));
    }
}

static void send_snapshot(pw_live *live, pw_viewer *viewer)
{
    json_t *beds = json_array();
    json_t *alarms = json_array();
    for (size_t i = 0; i < pw_ward_bed_count(live->api->ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(live->api->ward, i);
        if (pw_viewer_sees(viewer, bed)) {
            json_array_append_new(beds, pw_view_bed(bed));
        }
    }
    pw_ward_each_alarm(live->api->ward, list_if_seen, &(alarm_listing){viewer, alarms});
    compose(live, json_pack("{s:s, s:I, s:o, s:o}", "type", "snapshot", "time_ms",
                            (json_int_t)pw_wall_ms(), "beds", beds, "alarms", alarms));
    send_composed(live, viewer);
    send_servers(live, viewer);
}

/* What the ward tells */

static void on_findings(void *context, const pw_bed *bed, const char *device_id,
                        const pw_findings *findings)
{
    pw_live *live = context;
    uint64_t now_ms = loop_ms(live);
    bool overloaded = pw_ward_is_overloaded(live->api->ward);
    pw_buffer_clear(&live->message);
    pw_buffer_clear(&live->message_with_waves);
    for (pw_viewer *viewer = LIST_FIRST(&live->viewers); viewer; viewer = LIST_NEXT(viewer, link)) {
        if (!pw_viewer_sees(viewer, bed)) {
            continue;
        }
        if (live->message.size == 0) {
            pw_update_write(&live->message, bed, device_id, findings);
        }
        bool waves = !overloaded && pw_viewer_takes_waves(viewer, bed, now_ms);
        if (waves && live->message_with_waves.size == 0) {
            pw_update_add_waves(&live->message_with_waves, &live->message, findings);
        }
        pw_viewer_send(viewer, waves ? &live->message_with_waves : &live->message, now_ms);
    }
    if (live->message.size > 0 && !uv_is_active((uv_handle_t *)&live->flush)) {
        uv_timer_start(&live->flush, on_flush, overloaded ? OVERLOADED_GATHER_MS : GATHER_MS, 0);
    }
}

static void on_bed(void *context, const pw_bed *bed)
{
    broadcast(context, bed, json_pack("{s:s, s:o}", "type", "bed", "bed", pw_view_bed(bed)));
}

static void on_bed_removed(void *context, const pw_bed *bed)
{
    broadcast(context, bed, json_pack("{s:s, s:s}", "type", "bed_removed", "id", bed->id));
}

static void on_alarm_removed(void *context, const pw_bed_alarm *alarm)
{
    broadcast(context, alarm->bed,
              json_pack("{s:s, s:I}", "type", "alarm_removed", "id", (json_int_t)alarm->id));
}

static void on_alarm(void *context, const pw_bed_alarm *alarm, pw_alarm_change change)
{
    if (change == PW_ALARM_CHANGE_CLEARED) {
        on_alarm_removed(context, alarm);
    } else {
        broadcast(context, alarm->bed,
                  json_pack("{s:s, s:o}", "type", "alarm", "alarm", pw_view_alarm(alarm)));
    }
}

static void on_servers(void *context)
{
    pw_live *live = context;
    for (pw_viewer *viewer = LIST_FIRST(&live->viewers); viewer; viewer = LIST_NEXT(viewer, link)) {
        send_servers(live, viewer);
    }
}

void pw_live_each_console(const pw_live *live, const pw_bed *bed, pw_listener_visitor *visit,
                          void *context)
{
    for (pw_viewer *viewer = LIST_FIRST(&live->viewers); viewer; viewer = LIST_NEXT(viewer, link)) {
        if (viewer->console && pw_viewer_sees(viewer, bed)) {
            visit(context, &viewer->user);
        }
    }
}

/* Viewers */

/* A stream outlives the request that opened it, so its rights are checked again and again. */
static void check_rights(pw_live *live, pw_viewer *viewer)
{
    const pw_user *user = pw_accounts_identify(live->api->accounts, &viewer->credential);
    if (!user) {
        pw_websocket_close(viewer->socket, PW_CLOSE_SIGNED_OUT, "The session has ended.");
        return;
    }
    bool same_wards =
        strcmp(pw_user_list_wards(user).text, pw_user_list_wards(&viewer->user).text) == 0;
    viewer->user = *user;
    if (!same_wards) {
        send_snapshot(live, viewer);
    }
}

static void on_heartbeat(uv_timer_t *timer)
{
    pw_live *live = PW_CONTAINER_OF(timer, pw_live, heartbeat);
    for (pw_viewer *viewer = LIST_FIRST(&live->viewers); viewer; viewer = LIST_NEXT(viewer, link)) {
        viewer->messages_this_second = 0;
        check_rights(live, viewer);
    }
    compose(live,
            json_pack("{s:s, s:I}", "type", "heartbeat", "time_ms", (json_int_t)pw_wall_ms()));
    for (pw_viewer *viewer = LIST_FIRST(&live->viewers); viewer; viewer = LIST_NEXT(viewer, link)) {
        send_composed(live, viewer);
    }
}

static void on_viewer_message(void *viewer, const char *text, size_t size)
{
    pw_viewer_receive(viewer, text, size);
}

static void on_viewer_closed(void *context)
{
    pw_viewer *viewer = context;
    LIST_REMOVE(viewer, link);
    viewer->api->live->viewer_count--;
    json_decref(viewer->wave_beds);
    free(viewer);
}

void pw_handle_live(pw_call *call)
{
    static const pw_websocket_events EVENTS = {on_viewer_message, on_viewer_closed};
    const char *ward_id = pw_http_parameter(call->request, "ward");
    if (!pw_websocket_is_requested(call->request)) {
        pw_http_add_header(call->exchange, "Sec-WebSocket-Version", "13");
        pw_call_refuse(call, 426, "This address is a WebSocket.");
        return;
    }
    if (ward_id && *ward_id && !pw_id_is_valid(ward_id)) {
        pw_call_refuse(call, 400, "A ward's id is " PW_ID_RULE ".");
        return;
    }
    pw_viewer *viewer = pw_allocate(sizeof *viewer);
    *viewer = (pw_viewer){.api = call->api, .user = call->user, .credential = call->credential};
    pw_text_copy(viewer->ward_id, sizeof viewer->ward_id, ward_id ? ward_id : "");
    viewer->console = pw_http_parameter(call->request, "console") != NULL;
    viewer->socket = pw_websocket_accept(pw_call_release(call), &EVENTS, viewer);
    if (!viewer->socket) {
        free(viewer);
        return;
    }
    pw_live *live = viewer->api->live;
    LIST_INSERT_HEAD(&live->viewers, viewer, link);
    live->viewer_count++;
    send_snapshot(live, viewer);
}

size_t pw_live_viewer_count(const pw_live *live)
{
    return live->viewer_count;
}

pw_live *pw_live_start(uv_loop_t *loop, pw_api *api)
{
    pw_live *live = pw_allocate(sizeof *live);
    live->api = api;
    live->observer = (pw_ward_observer){
        .context = live,
        .on_findings = on_findings,
        .on_bed = on_bed,
        .on_bed_removed = on_bed_removed,
        .on_alarm = on_alarm,
        .on_alarm_handed_over = on_alarm_removed,
        .on_servers = on_servers,
    };
    pw_ward_add_observer(api->ward, &live->observer);
    uv_timer_init(loop, &live->flush);
    uv_timer_init(loop, &live->urgent_flush);
    uv_timer_init(loop, &live->heartbeat);
    uv_timer_start(&live->heartbeat, on_heartbeat, HEARTBEAT_MS, HEARTBEAT_MS);
    return live;
}

void pw_live_stop(pw_live *live)
{
    pw_ward_remove_observer(live->api->ward, &live->observer);
    uv_close((uv_handle_t *)&live->flush, NULL);
    uv_close((uv_handle_t *)&live->urgent_flush, NULL);
    uv_close((uv_handle_t *)&live->heartbeat, NULL);
}

void pw_live_destroy(pw_live *live)
{
    if (live) {
        pw_buffer_free(&live->message);
        pw_buffer_free(&live->message_with_waves);
        free(live);
    }
}
