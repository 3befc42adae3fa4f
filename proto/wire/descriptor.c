#include "proto/wire/descriptor.h"

#include <math.h>
#include <string.h>

#include "proto/wire/protobuf.h"
#include "support/text.h"

static Pulseward__V1__Channel encode_channel(const pw_channel *channel)
{
    Pulseward__V1__Channel message = PULSEWARD__V1__CHANNEL__INIT;
    message.name = pw_protobuf_text(channel->name);
    message.role = pw_protobuf_text(pw_roles[channel->role].name);
    message.site = pw_protobuf_text(channel->site);
    message.qualifier = channel->qualifier;
    message.rate_hz = channel->rate_hz;
    message.scale = channel->scale;
    message.offset = channel->offset;
    message.full_scale = channel->full_scale;
    return message;
}

static Pulseward__V1__Event encode_event(const pw_event_info *event)
{
    Pulseward__V1__Event message = PULSEWARD__V1__EVENT__INIT;
    message.name = pw_protobuf_text(event->name);
    message.label = pw_protobuf_text(event->label);
    return message;
}

/* A message, with all that it points to. */
typedef struct {
    Pulseward__V1__Descriptor message;
    Pulseward__V1__Channel channels[PW_MAX_CHANNELS];
    Pulseward__V1__Channel *channel_list[PW_MAX_CHANNELS];
    Pulseward__V1__Event events[PW_MAX_EVENTS];
    Pulseward__V1__Event *event_list[PW_MAX_EVENTS];
    Pulseward__V1__Curve curve;
} message_tree;

static Pulseward__V1__Descriptor *build_message(const pw_descriptor *descriptor, message_tree *tree)
{
    const pw_layout *layout = &descriptor->layout;
    for (size_t c = 0; c < layout->count; c++) {
        tree->channels[c] = encode_channel(&layout->channels[c]);
        tree->channel_list[c] = &tree->channels[c];
    }
    for (size_t e = 0; e < descriptor->event_count; e++) {
        tree->events[e] = encode_event(&descriptor->events[e]);
        tree->event_list[e] = &tree->events[e];
    }
    pulseward__v1__curve__init(&tree->curve);
    tree->curve.a = layout->spo2_curve.a;
    tree->curve.b = layout->spo2_curve.b;
    tree->curve.c = layout->spo2_curve.c;

    Pulseward__V1__Descriptor *message = &tree->message;
    pulseward__v1__descriptor__init(message);
    message->boot_id = descriptor->boot_id;
    message->started_ms = descriptor->started_ms;
    message->n_channels = layout->count;
    message->channels = tree->channel_list;
    message->spo2_curve = &tree->curve;
    message->simulated = descriptor->simulated;
    message->n_events = descriptor->event_count;
    message->events = tree->event_list;
    message->gateway_id = pw_protobuf_text(descriptor->gateway_id);
    message->machine_id = descriptor->machine_id;
    message->monitor_make = pw_protobuf_text(descriptor->monitor.make);
    message->monitor_link = pw_protobuf_text(descriptor->monitor.link);
    return message;
}

pw_bytes pw_descriptor_encode(const pw_descriptor *descriptor, pw_wire_buffer *buffer)
{
    message_tree tree;
    return pw_protobuf_encode(&build_message(descriptor, &tree)->base, buffer);
}

pw_bytes pw_earlier_stream_encode(const pw_earlier_stream *earlier, pw_wire_buffer *buffer)
{
    message_tree tree;
    Pulseward__V1__EarlierStream message = PULSEWARD__V1__EARLIER_STREAM__INIT;
    message.stream = build_message(&earlier->descriptor, &tree);
    message.first = earlier->first;
    message.end = earlier->end;
    message.server_started_ms = earlier->server_started_ms;
    message.age_ms = earlier->age_ms;
    return pw_protobuf_encode(&message.base, buffer);
}

/*
 * All but printable ASCII becomes '?', so that JSON, the database and the log can take it as it is.
 * An odd letter in a name is no reason to leave a patient unmonitored.
 */
static bool decode_text(const char *text, const char *what, char *copy, size_t size,
                        pw_error *error)
{
    if (!pw_text_copy(copy, size, text)) {
        return PW_FAIL(error, "its %s is longer than %zu bytes", what, size - 1);
    }
    pw_protobuf_keep_ascii(copy);
    return true;
}

static bool decode_channel(const Pulseward__V1__Channel *message, pw_channel *channel,
                           pw_error *error)
{
    if (!pw_role_find(message->role, &channel->role)) {
        return PW_FAIL(error, "the role '%.32s' is not known", message->role);
    }
    if (!(message->rate_hz > 0 && message->rate_hz <= PW_MAX_RATE_HZ)) {
        return PW_FAIL(error, "a rate of %g Hz is not above 0 and at most %d", message->rate_hz,
                       PW_MAX_RATE_HZ);
    }
    if (!isnormal(message->scale) || !isfinite(message->offset) || isinf(message->qualifier)) {
        return PW_FAIL(error, "its scale, offset or qualifier is not a usable number");
    }
    channel->qualifier = pw_roles[channel->role].qualifier ? message->qualifier : NAN;
    channel->rate_hz = message->rate_hz;
    channel->scale = message->scale;
    channel->offset = message->offset;
    channel->full_scale = message->full_scale;
    return decode_text(message->name, "name", channel->name, sizeof channel->name, error) &&
           decode_text(message->site, "site", channel->site, sizeof channel->site, error);
}

static bool decode_layout(const Pulseward__V1__Descriptor *message, pw_layout *layout,
                          pw_error *error)
{
    if (message->n_channels == 0 || message->n_channels > PW_MAX_CHANNELS) {
        return PW_FAIL(error, "it has %zu channels, not 1 to %d", message->n_channels,
                       PW_MAX_CHANNELS);
    }
    layout->count = message->n_channels;
    for (size_t c = 0; c < layout->count; c++) {
        if (!decode_channel(message->channels[c], &layout->channels[c], error)) {
            pw_error_prefix(error, "channel %zu", c + 1);
            return false;
        }
    }
    const Pulseward__V1__Curve *curve = message->spo2_curve;
    if (curve && !isfinite(curve->a + curve->b + curve->c)) {
        return PW_FAIL(error, "its SpO2 curve is not three numbers");
    }
    layout->spo2_curve =
        curve ? (pw_spo2_curve){curve->a, curve->b, curve->c} : pw_spo2_default_curve;
    return true;
}

static bool decode_event(const Pulseward__V1__Event *message, pw_event_info *event, pw_error *error)
{
    size_t length = strspn(message->name, "abcdefghijklmnopqrstuvwxyz0123456789_");
    if (length == 0 || message->name[length] != '\0') {
        return PW_FAIL(error, "its name is not lower-case letters, digits and underscores");
    }
    return decode_text(message->name, "name", event->name, sizeof event->name, error) &&
           decode_text(message->label, "label", event->label, sizeof event->label, error);
}

/* A wall clock can say anything, and is no reason to refuse a stream. */
static int64_t clamp_time(int64_t time_ms)
{
    if (time_ms < -PW_MAX_CLOCK_MS) {
        return -PW_MAX_CLOCK_MS;
    }
    return time_ms > PW_MAX_CLOCK_MS ? PW_MAX_CLOCK_MS : time_ms;
}

static bool decode_descriptor(const Pulseward__V1__Descriptor *message, pw_descriptor *descriptor,
                              pw_error *error)
{
    if (message->boot_id == 0 || message->boot_id > INT64_MAX) {
        return PW_FAIL(error, "its boot id is not from 1 to 2^63 - 1");
    }
    if (message->n_events > PW_MAX_EVENTS) {
        return PW_FAIL(error, "it has %zu events, and the most is %d", message->n_events,
                       PW_MAX_EVENTS);
    }
    if (message->gateway_id[0] != '\0' && !pw_id_is_valid(message->gateway_id)) {
        return PW_FAIL(error, "its gateway id is not " PW_ID_RULE);
    }
    *descriptor = (pw_descriptor){
        .boot_id = message->boot_id,
        .started_ms = clamp_time(message->started_ms),
        .simulated = message->simulated,
        .event_count = message->n_events,
        .machine_id = message->machine_id,
    };
    pw_text_copy(descriptor->gateway_id, sizeof descriptor->gateway_id, message->gateway_id);
    for (size_t e = 0; e < descriptor->event_count; e++) {
        if (!decode_event(message->events[e], &descriptor->events[e], error)) {
            pw_error_prefix(error, "event %zu", e + 1);
            return false;
        }
    }
    pw_monitor_identity *monitor = &descriptor->monitor;
    return decode_text(message->monitor_make, "make", monitor->make, sizeof monitor->make, error) &&
           decode_text(message->monitor_link, "link", monitor->link, sizeof monitor->link, error) &&
           decode_layout(message, &descriptor->layout, error);
}

bool pw_descriptor_decode(pw_bytes bytes, pw_descriptor *descriptor, pw_error *error)
{
    pw_wire_arena arena;
    const Pulseward__V1__Descriptor *message =
        pw_protobuf_decode(&pulseward__v1__descriptor__descriptor, bytes, &arena, error);
    return message && decode_descriptor(message, descriptor, error);
}

bool pw_earlier_stream_decode(pw_bytes bytes, pw_earlier_stream *earlier, pw_error *error)
{
    pw_wire_arena arena;
    const Pulseward__V1__EarlierStream *message =
        pw_protobuf_decode(&pulseward__v1__earlier_stream__descriptor, bytes, &arena, error);
    if (!message) {
        return false;
    }
    if (!message->stream || message->first >= message->end || message->end > PW_MAX_SEQUENCE) {
        return PW_FAIL(error, "it lacks a descriptor, or its frames are impossible");
    }
    earlier->first = message->first;
    earlier->end = message->end;
    earlier->server_started_ms = clamp_time(message->server_started_ms);
    earlier->age_ms = clamp_time(message->age_ms);
    return decode_descriptor(message->stream, &earlier->descriptor, error);
}
