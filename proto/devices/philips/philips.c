/* Philips IntelliVue Data Export: the session, and the way from a message to its objects. */
#include <string.h>

#include "proto/devices/philips/framing.h"
#include "proto/devices/philips/objects.h"
#include "proto/devices/philips/requests.h"

enum {
    /* The first byte of a session's messages. */
    ACCEPTED = 0x0E,
    REFUSED = 0x0C,
    ABORTED = 0x19,

    LABEL = 0x0927,
    OPERATING_MODE = 0x0946,
    MODE_DEMO = 0x2000,
    DATE = 0x0987,
    DATE_TICK = 0x098F,
    OBJECT_SIZE = 6,
    DATE_SIZE = 8,

    ASSOCIATE_AGAIN_MS = 3000,
    SESSION_LOST_MS = 5000, /* a monitor in session sends something every second */
    /* The monitor drops a client that is quiet for 10 s, so this is also our sign of life. */
    POLL_AGAIN_MS = 4000,
    RENEW_MS = PW_INTELLIVUE_POLL_MS / 2,
    /* A serial port takes 4 frames in 128 ms, and no tick or reply sends more than 2. */
    PACE_MS = 128,
};

typedef struct {
    pw_repeat unanswered;
    pw_repeat running_out;
} intellivue_poll;

typedef struct {
    pw_intellivue_framing framing;
    pw_intellivue_monitor monitor;
    bool has_ticks;
    bool in_session;
    uint16_t invoke_id;
    pw_repeat association;
    pw_repeat pace;
    pw_repeat alarms;
    pw_repeat descriptions;
    intellivue_poll numerics;
    intellivue_poll waves;
} intellivue_link;

static void begin_at_tick(pw_decoder *decoder, uint32_t tick)
{
    intellivue_link *link = decoder->state;
    int64_t *ticks = &link->monitor.ticks;
    *ticks = link->has_ticks ? *ticks + (int32_t)(tick - (uint32_t)*ticks) : tick;
    link->has_ticks = true;
    pw_decoder_begin(decoder, *ticks / PW_INTELLIVUE_TICKS_PER_MS, false);
}

static void forget_objects(pw_intellivue_monitor *monitor)
{
    for (size_t i = 0; i < monitor->object_count; i++) {
        pw_buffer_free(&monitor->objects[i].early_blocks);
    }
    monitor->object_count = 0;
}

/* NULL if there are too many. */
static pw_intellivue_object *find_object(pw_intellivue_monitor *monitor, uint16_t handle)
{
    for (size_t i = 0; i < monitor->object_count; i++) {
        if (monitor->objects[i].handle == handle) {
            return &monitor->objects[i];
        }
    }
    if (monitor->object_count == PW_INTELLIVUE_MAX_OBJECTS) {
        return NULL;
    }
    pw_intellivue_object *object = &monitor->objects[monitor->object_count++];
    *object = (pw_intellivue_object){.handle = handle};
    return object;
}

static void open_session(pw_decoder *decoder, uint16_t invoke_id, pw_byte_span event)
{
    intellivue_link *link = decoder->state;
    pw_intellivue_monitor *monitor = &link->monitor;
    uint32_t tick = pw_bytes_be32(&event);
    if (pw_bytes_be16(&event) != PW_INTELLIVUE_CREATE_EVENT) {
        return;
    }
    pw_bytes_take(&event, 2 + OBJECT_SIZE);
    pw_byte_span attributes = pw_intellivue_list(&event);
    pw_byte_span mode = pw_intellivue_attribute(attributes, OPERATING_MODE);
    decoder->bed->demo = pw_bytes_be16(&mode) & MODE_DEMO;

    pw_byte_span date_tick = pw_intellivue_attribute(attributes, DATE_TICK);
    begin_at_tick(decoder, date_tick.size >= 4 ? pw_bytes_be32(&date_tick) : tick);
    int64_t date_ms = 0;
    monitor->has_calendar = pw_intellivue_date(pw_intellivue_attribute(attributes, DATE), &date_ms);
    monitor->calendar_lead_ms = date_ms - decoder->message.time_ms;

    forget_objects(monitor);
    link->in_session = true;
    link->alarms = link->descriptions = (pw_repeat){0};
    link->numerics = link->waves = (intellivue_poll){0};
    pw_intellivue_confirm(decoder, invoke_id, tick);
    pw_repeat_postpone(&link->pace, decoder);
}

static void read_object(pw_decoder *decoder, uint16_t class, uint16_t handle,
                        pw_byte_span attributes)
{
    intellivue_link *link = decoder->state;
    if (class == PW_INTELLIVUE_ALARMS) {
        pw_intellivue_read_alarms(decoder, attributes);
        return;
    }
    pw_intellivue_object *object = find_object(&link->monitor, handle);
    if (object == NULL) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED, "the monitor has over %d measurements",
                         PW_INTELLIVUE_MAX_OBJECTS);
        return;
    }
    pw_byte_span label = pw_intellivue_attribute(attributes, LABEL);
    if (!label.overrun) {
        pw_intellivue_string(label, object->label, sizeof object->label);
    }
    if (class == PW_INTELLIVUE_NUMERICS) {
        pw_intellivue_read_numeric(decoder, &link->monitor, object, attributes);
    } else if (class == PW_INTELLIVUE_WAVES) {
        pw_intellivue_read_wave(decoder, &link->monitor, object, attributes);
    }
}

/* False if it is cut short. */
static bool read_poll_result(pw_decoder *decoder, pw_byte_span result)
{
    intellivue_link *link = decoder->state;
    uint16_t action = pw_bytes_be16(&result);
    if (action != PW_INTELLIVUE_EXTENDED_POLL && action != PW_INTELLIVUE_SINGLE_POLL) {
        return !result.overrun;
    }
    /* Its length, its number and, if it is one of a series, its place in that. */
    pw_bytes_take(&result, action == PW_INTELLIVUE_EXTENDED_POLL ? 6 : 4);
    uint32_t tick = pw_bytes_be32(&result);
    pw_bytes_take(&result, DATE_SIZE + 2);
    uint16_t class = pw_bytes_be16(&result);
    pw_bytes_be16(&result);
    pw_byte_span contexts = pw_intellivue_list(&result);
    if (result.overrun) {
        return false;
    }
    begin_at_tick(decoder, tick);
    if (class == PW_INTELLIVUE_NUMERICS || class == PW_INTELLIVUE_WAVES) {
        intellivue_poll *poll = class == PW_INTELLIVUE_WAVES ? &link->waves : &link->numerics;
        pw_repeat_postpone(&poll->unanswered, decoder);
    }
    bool is_whole = true;
    while (contexts.size > 0) {
        pw_bytes_be16(&contexts);
        pw_byte_span objects = pw_intellivue_list(&contexts);
        while (objects.size > 0) {
            uint16_t handle = pw_bytes_be16(&objects);
            read_object(decoder, class, handle, pw_intellivue_list(&objects));
        }
        is_whole &= !objects.overrun;
    }
    return is_whole;
}

static void read_operation(pw_decoder *decoder, pw_byte_span message)
{
    uint16_t kind = pw_bytes_be16(&message);
    pw_byte_span operation = pw_bytes_take(&message, pw_bytes_be16(&message));
    pw_bytes_take(&operation, kind == PW_INTELLIVUE_LINKED_RESULT ? 2 : 0);
    uint16_t invoke_id = pw_bytes_be16(&operation);
    uint16_t command = pw_bytes_be16(&operation);
    pw_byte_span body = pw_bytes_take(&operation, pw_bytes_be16(&operation));
    if (kind == PW_INTELLIVUE_ERROR) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_REFUSED,
                         "the monitor refused a request, with error %u", command);
        return;
    }
    bool is_whole = !body.overrun;
    pw_bytes_take(&body, OBJECT_SIZE);
    if (kind == PW_INTELLIVUE_INVOKE && command == PW_INTELLIVUE_CONFIRMED_EVENT) {
        open_session(decoder, invoke_id, body);
    } else if (kind != PW_INTELLIVUE_INVOKE && command == PW_INTELLIVUE_CONFIRMED_ACTION) {
        is_whole = read_poll_result(decoder, body);
    }
    if (!is_whole) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_MALFORMED, "a message is cut short");
    }
}

static void read_message(pw_decoder *decoder, pw_byte_span message)
{
    intellivue_link *link = decoder->state;
    uint8_t first = message.size > 0 ? message.at[0] : 0;
    if (first == REFUSED) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_REFUSED,
                         "the monitor refused the connection; it serves one client at a time");
        if (!link->in_session) {
            pw_intellivue_release(decoder); /* that client may be an earlier run of ours */
        }
    } else if (first == ABORTED) {
        pw_decoder_fault(decoder, PW_DEVICE_FAULT_REFUSED, "the monitor ended the connection");
        link->in_session = false;
    } else if (first == ACCEPTED) {
        pw_repeat_postpone(&link->association, decoder);
    } else if (pw_bytes_be32(&message) == PW_INTELLIVUE_DATA_HEADER) {
        read_operation(decoder, message);
        if (link->in_session) {
            pw_repeat_postpone(&link->association, decoder);
        }
    }
}

static void feed(pw_decoder *decoder, const uint8_t *bytes, size_t size)
{
    intellivue_link *link = decoder->state;
    pw_intellivue_unframe(decoder, &link->framing, (pw_byte_span){.at = bytes, .size = size},
                          read_message);
}

static bool take_poll(intellivue_poll *poll, const pw_decoder *decoder)
{
    bool is_due = pw_repeat_take(&poll->unanswered, decoder, POLL_AGAIN_MS);
    return pw_repeat_take(&poll->running_out, decoder, is_due ? 0 : RENEW_MS);
}

/* Sends the most urgent request that is due. */
static bool send_due_request(pw_decoder *decoder, intellivue_link *link)
{
    if (pw_repeat_take(&link->alarms, decoder, POLL_AGAIN_MS)) {
        pw_intellivue_poll(decoder, ++link->invoke_id, PW_INTELLIVUE_ALARMS,
                           PW_INTELLIVUE_ALARM_GROUP);
    } else if (take_poll(&link->numerics, decoder)) {
        pw_intellivue_poll(decoder, ++link->invoke_id, PW_INTELLIVUE_NUMERICS,
                           PW_INTELLIVUE_EVERY_GROUP);
    } else if (take_poll(&link->waves, decoder)) {
        pw_intellivue_choose_waves(decoder, ++link->invoke_id);
        pw_intellivue_poll(decoder, ++link->invoke_id, PW_INTELLIVUE_WAVES,
                           PW_INTELLIVUE_EVERY_GROUP);
    } else if (link->monitor.lacks_description &&
               pw_repeat_take(&link->descriptions, decoder, POLL_AGAIN_MS)) {
        link->monitor.lacks_description = false;
        pw_intellivue_poll_once(decoder, ++link->invoke_id, PW_INTELLIVUE_WAVES,
                                PW_INTELLIVUE_STATIC_GROUP);
        pw_intellivue_poll_once(decoder, ++link->invoke_id, PW_INTELLIVUE_WAVES,
                                PW_INTELLIVUE_DYNAMIC_GROUP);
    } else {
        return false;
    }
    return true;
}

static void tick(pw_decoder *decoder)
{
    intellivue_link *link = decoder->state;
    if (pw_repeat_take(&link->association, decoder,
                       link->in_session ? SESSION_LOST_MS : ASSOCIATE_AGAIN_MS)) {
        link->in_session = false;
        pw_intellivue_associate(decoder);
    }
    if (link->in_session && decoder->now_ms - link->pace.since_ms >= PACE_MS &&
        send_due_request(decoder, link)) {
        pw_repeat_postpone(&link->pace, decoder);
    }
}

static void release(pw_decoder *decoder)
{
    intellivue_link *link = decoder->state;
    forget_objects(&link->monitor);
}

const pw_protocol pw_philips_protocol = {
    .state_size = sizeof(intellivue_link),
    .longest_message =
        2 * (size_t)PW_STUFFED_MAX_FRAME, /* some come before the first with a time */
    .feed = feed,
    .tick = tick,
    .stop = pw_intellivue_release,
    .release = release,
};
