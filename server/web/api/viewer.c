#include "server/web/api/viewer.h"

#include <string.h>

enum {
    WAVES_STOP_MS = 500,
    /* Better a screen that says it is cut off than one that shows the past as the present. */
    GIVE_UP_MS = 4000,
    MAX_MESSAGES_PER_SECOND = 50,
};

static uint64_t lag_ms(const pw_viewer *viewer, uint64_t now_ms)
{
    return viewer->behind_since_ms != 0 ? now_ms - viewer->behind_since_ms : 0;
}

bool pw_viewer_sees(const pw_viewer *viewer, const pw_bed *bed)
{
    return (!*viewer->ward_id || strcmp(viewer->ward_id, bed->ward_id) == 0) &&
           pw_user_sees_ward(&viewer->user, bed->ward_id);
}

bool pw_viewer_takes_waves(const pw_viewer *viewer, const pw_bed *bed, uint64_t now_ms)
{
    return lag_ms(viewer, now_ms) < WAVES_STOP_MS &&
           (!viewer->wave_beds || json_object_get(viewer->wave_beds, bed->id));
}

/* Call it between batches, when any backlog is what the network has refused to take. */
static void check_pace(pw_viewer *viewer, uint64_t now_ms)
{
    if (pw_websocket_backlog(viewer->socket) == 0) {
        viewer->behind_since_ms = 0;
    } else if (viewer->behind_since_ms == 0) {
        viewer->behind_since_ms = now_ms;
    } else if (lag_ms(viewer, now_ms) >= GIVE_UP_MS && pw_websocket_is_open(viewer->socket)) {
        viewer->api->slow_viewers++;
        pw_websocket_close(viewer->socket, PW_CLOSE_TOO_SLOW, "The client is not keeping up.");
    }
}

void pw_viewer_send(pw_viewer *viewer, const pw_buffer *message, uint64_t now_ms)
{
    if (!viewer->unflushed) {
        check_pace(viewer, now_ms);
        viewer->unflushed = true;
    }
    pw_websocket_send(viewer->socket, message->data, message->size);
}

void pw_viewer_flush(pw_viewer *viewer)
{
    if (viewer->unflushed) {
        viewer->unflushed = false;
        viewer->urgent = false;
        pw_websocket_flush(viewer->socket);
    }
}

static bool choose_waves(pw_viewer *viewer, const json_t *message)
{
    const json_t *beds = json_object_get(message, "beds");
    if (!json_is_array(beds) && !json_is_null(beds)) {
        return false;
    }
    json_decref(viewer->wave_beds);
    viewer->wave_beds = json_is_array(beds) ? json_object() : NULL;
    for (size_t i = 0; i < json_array_size(beds); i++) {
        const char *id = json_string_value(json_array_get(beds, i));
        if (json_object_set_new(viewer->wave_beds, id, json_true()) != 0) {
            return false;
        }
    }
    return true;
}

/* What a client may send. Each returns false if the message is malformed. */
static const struct {
    const char *type;
    bool (*act)(pw_viewer *viewer, const json_t *message);
} REQUESTS[] = {
    {"waves", choose_waves},
};

void pw_viewer_receive(pw_viewer *viewer, const char *text, size_t size)
{
    if (++viewer->messages_this_second > MAX_MESSAGES_PER_SECOND) {
        pw_websocket_close(viewer->socket, PW_CLOSE_TOO_TALKATIVE, "Too many messages.");
        return;
    }
    json_t *message = json_loadb(text, size, 0, NULL);
    const char *type = json_string_value(json_object_get(message, "type"));
    bool understood = false;
    for (size_t i = 0; type && i < PW_COUNT_OF(REQUESTS); i++) {
        if (strcmp(type, REQUESTS[i].type) == 0) {
            understood = REQUESTS[i].act(viewer, message);
        }
    }
    json_decref(message);
    if (!understood) {
        pw_websocket_close(viewer->socket, PW_CLOSE_BAD_MESSAGE, "The message is not understood.");
    }
}
