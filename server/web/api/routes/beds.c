/* Beds as they are now, and what can be asked of their gateways. */
#include <string.h>

#include "server/ward/controls.h"
#include "server/web/api/routes.h"
#include "server/web/api/views.h"

void pw_handle_list_beds(pw_call *call)
{
    json_t *beds = json_array();
    for (size_t i = 0; i < pw_ward_bed_count(call->api->ward); i++) {
        const pw_bed *bed = pw_ward_bed_at(call->api->ward, i);
        if (pw_call_wants_ward(call, bed->ward_id)) {
            json_array_append_new(beds, pw_view_bed(bed));
        }
    }
    pw_call_reply(call, 200, json_pack("{s:o}", "beds", beds));
}

void pw_handle_get_bed(pw_call *call)
{
    pw_call_reply(call, 200, pw_view_bed(call->bed));
}

static void on_gateway_reply(void *call, const char *refusal)
{
    if (refusal) {
        pw_call_refuse(call, 409, "%s", refusal);
    } else {
        pw_call_reply_done(call);
    }
}

static bool offers_event(const pw_bed *bed, const char *event)
{
    for (size_t i = 0; i < bed->event_count; i++) {
        if (strcmp(bed->events[i].name, event) == 0) {
            return true;
        }
    }
    return false;
}

static void refuse_event(pw_call *call)
{
    pw_buffer events = {0};
    for (size_t i = 0; i < call->bed->event_count; i++) {
        pw_buffer_printf(&events, "%s%s", i > 0 ? ", " : "", call->bed->events[i].name);
    }
    pw_call_refuse(call, 400, "This bed has no such event. It has: %s.", events.data);
    pw_buffer_free(&events);
}

void pw_handle_simulate(pw_call *call)
{
    const char *event = NULL;
    if (!pw_call_unpack(call, "{s:s}", "event", &event)) {
        return;
    }
    pw_error error;
    if (call->bed->event_count > 0 && !offers_event(call->bed, event)) {
        refuse_event(call);
    } else if (!pw_bed_simulate(call->bed, event, on_gateway_reply, call, &error)) {
        pw_call_refuse(call, 409, "%s", error.message);
    }
}

void pw_handle_command_cuff(pw_call *call)
{
    const char *name = NULL;
    if (!pw_call_unpack(call, "{s:s}", "action", &name)) {
        return;
    }
    pw_command_kind action = PW_COMMAND_CUFF_STOP;
    pw_error error;
    if (!pw_cuff_action_find(name, &action)) {
        pw_call_refuse(call, 400, "The action must be start, stop or change_finger.");
    } else if (!pw_bed_command_cuff(call->bed, action, call->user.name, on_gateway_reply, call,
                                    &error)) {
        pw_call_refuse(call, 409, "%s", error.message);
    }
}
