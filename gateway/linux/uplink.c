#include "gateway/linux/uplink.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/linux/machine_id.h"
#include "gateway/spool/spool.h"
#include "proto/mqtt/link.h"
#include "proto/wire/frame.h"
#include "proto/wire/topic.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/random.h"

enum {
    /* A fetch may fill half, and live frames have the rest. Unused pages cost nothing. */
    OUTBOX_BYTES = 256 * 1024,
    INBOX_BYTES = 4096,
    FRESH_MS = 1000,
    OFFER_INTERVAL_MS = 1000,
    /* The inbox is looked at so often, and more often while a backlog drains. */
    IDLE_WAIT_MS = 50,
    DRAINING_WAIT_MS = 10,
    DRAINING_MS = 500,
};

struct pw_uplink {
    char id[PW_ID_SIZE];
    char ward[PW_ID_SIZE];
    uint64_t machine_id;
    pw_spool *spool;
    pw_mqtt *link;
    bool wanted;
    bool bad_message_logged;
    int64_t offer_due_ms;
    int64_t draining_until_ms;

    pw_descriptor descriptor; /* its boot id is 0 until a stream begins */
    int64_t began_ms;
    uint64_t lost_before;
    atomic_bool described;

    pthread_mutex_t inbox_lock;
    pw_message_queue inbox;
    uint8_t inbox_memory[INBOX_BYTES];
};

/* On the link's threads */

static void on_up(void *context)
{
    pw_uplink *uplink = context;
    uplink->described = false;
}

static void on_message(void *context, const pw_mqtt_message *message)
{
    pw_uplink *uplink = context;
    pthread_mutex_lock(&uplink->inbox_lock);
    pw_message_queue_put(&uplink->inbox, message);
    pthread_mutex_unlock(&uplink->inbox_lock);
}

/* Sending */

static bool post(pw_uplink *uplink, pw_topic_kind kind, pw_bytes payload)
{
    pw_topic topic = pw_topic_make(uplink->ward, uplink->id, kind);
    pw_mqtt_message message = {
        .topic = topic.text,
        .payload = payload.data,
        .size = payload.size,
        .retained = kind == PW_TOPIC_DESCRIPTOR,
    };
    return uplink->wanted && pw_mqtt_post(uplink->link, &message);
}

uint64_t pw_uplink_new_boot_id(void)
{
    uint64_t bits;
    pw_random_bytes(&bits, sizeof bits);
    return bits % INT64_MAX + 1;
}

void pw_uplink_begin(pw_uplink *uplink, const pw_descriptor *descriptor, uint64_t first)
{
    uplink->descriptor = *descriptor;
    uplink->descriptor.started_ms = pw_wall_ms();
    memcpy(uplink->descriptor.gateway_id, uplink->id, sizeof uplink->id);
    uplink->descriptor.machine_id = uplink->machine_id;
    uplink->began_ms = pw_monotonic_ms();
    uplink->lost_before = pw_spool_lost(uplink->spool);
    uplink->described = false;
    pw_spool_begin(uplink->spool, &uplink->descriptor, first);
}

void pw_uplink_put(pw_uplink *uplink, const pw_frame *frame, int64_t ended_ms)
{
    pw_uplink_put_with_report(uplink, frame, NULL, ended_ms);
}

void pw_uplink_put_with_report(pw_uplink *uplink, const pw_frame *frame,
                               const pw_monitor_report *report, int64_t ended_ms)
{
    pw_wire_buffer buffer;
    if (!atomic_exchange(&uplink->described, true) &&
        !post(uplink, PW_TOPIC_DESCRIPTOR, pw_descriptor_encode(&uplink->descriptor, &buffer))) {
        uplink->described = false;
    }
    pw_frame_stamp stamp = {
        .boot_id = uplink->descriptor.boot_id,
        .clock_ms = ended_ms > uplink->began_ms ? ended_ms - uplink->began_ms : 0,
        .oldest_kept = pw_spool_oldest(uplink->spool),
        .frames_lost = pw_spool_lost(uplink->spool) - uplink->lost_before,
        .spool_failing = pw_spool_is_failing(uplink->spool),
        .monitor = report,
    };
    pw_bytes encoded = pw_frame_encode(frame, &stamp, &uplink->descriptor.layout, &buffer);
    pw_spool_append(uplink->spool, encoded);
    if (pw_monotonic_ms() - ended_ms <= FRESH_MS) {
        post(uplink, PW_TOPIC_FRAME, encoded);
    }
}

void pw_uplink_reply(pw_uplink *uplink, const pw_reply *reply)
{
    pw_wire_buffer buffer;
    post(uplink, PW_TOPIC_REPLY, pw_reply_encode(reply, &buffer));
}

/* By the wall clock; but whatever that has done, the stream ended before this one began. */
static int64_t age_of(pw_uplink *uplink, const pw_earlier_stream *earlier)
{
    int64_t least_ms = pw_monotonic_ms() - uplink->began_ms;
    pw_bytes bytes;
    pw_wire_arena arena;
    pw_packed_frame last;
    pw_error error;
    if (pw_spool_read(uplink->spool, earlier->descriptor.boot_id, earlier->end - 1, &bytes) ==
            PW_SPOOL_HELD &&
        pw_frame_decode(bytes, &arena, &last, &error)) {
        least_ms += last.stamp.clock_ms;
    }
    int64_t age_ms = pw_wall_ms() - earlier->descriptor.started_ms;
    return age_ms > least_ms ? age_ms : least_ms;
}

static void offer_earlier_stream(pw_uplink *uplink)
{
    pw_earlier_stream earlier;
    if (pw_spool_earlier(uplink->spool, &earlier)) {
        earlier.age_ms = age_of(uplink, &earlier);
        pw_wire_buffer buffer;
        post(uplink, PW_TOPIC_EARLIER, pw_earlier_stream_encode(&earlier, &buffer));
    }
}

int64_t pw_uplink_service(pw_uplink *uplink, bool wanted)
{
    int64_t now_ms = pw_monotonic_ms();
    uplink->wanted = wanted;
    if (uplink->described && now_ms >= uplink->offer_due_ms) {
        uplink->offer_due_ms = now_ms + OFFER_INTERVAL_MS;
        offer_earlier_stream(uplink);
    }
    pw_mqtt_service(uplink->link, wanted);
    return now_ms < uplink->draining_until_ms ? DRAINING_WAIT_MS : IDLE_WAIT_MS;
}

/* Receiving */

static void answer_fetch(pw_uplink *uplink, const pw_frame_span *fetch)
{
    uplink->draining_until_ms = pw_monotonic_ms() + DRAINING_MS;
    size_t sent_bytes = 0;
    for (uint64_t n = fetch->first; n < fetch->end && sent_bytes < OUTBOX_BYTES / 2; n++) {
        pw_bytes frame;
        pw_spool_answer answer = pw_spool_read(uplink->spool, fetch->boot_id, n, &frame);
        if (answer == PW_SPOOL_HELD) {
            post(uplink, PW_TOPIC_BACKLOG, frame);
            sent_bytes += frame.size;
        } else if (answer == PW_SPOOL_GONE) {
            pw_wire_buffer buffer;
            post(uplink, PW_TOPIC_GONE,
                 pw_frame_span_encode(&(pw_frame_span){fetch->boot_id, n, n + 1}, &buffer));
        }
    }
}

static bool take(pw_uplink *uplink, pw_topic_kind kind, pw_bytes bytes, pw_command *command,
                 pw_error *error)
{
    pw_ack ack;
    pw_frame_span fetch;
    if (kind == PW_TOPIC_DESCRIBE) {
        uplink->described = false;
    } else if (kind == PW_TOPIC_ACK && pw_ack_decode(bytes, &ack, error)) {
        pw_spool_release(uplink->spool, &ack);
    } else if (kind == PW_TOPIC_FETCH && pw_frame_span_decode(bytes, &fetch, error)) {
        answer_fetch(uplink, &fetch);
    } else {
        return kind == PW_TOPIC_COMMAND && pw_command_decode(bytes, command, error);
    }
    return true;
}

/* True if the message was a command. */
static bool handle(pw_uplink *uplink, const pw_mqtt_message *message, pw_command *command)
{
    pw_topic_parts topic;
    pw_error error = {"this version does not know the topic"};
    if (pw_topic_parse(message->topic, &topic) &&
        take(uplink, topic.kind, (pw_bytes){message->payload, message->size}, command, &error)) {
        return topic.kind == PW_TOPIC_COMMAND;
    }
    if (!uplink->bad_message_logged) {
        uplink->bad_message_logged = true;
        pw_log(PW_LOG_WARNING, "gateway %s: ignoring a message on %s, and any more like it: %s",
               uplink->id, message->topic, error.message);
    }
    return false;
}

bool pw_uplink_receive(pw_uplink *uplink, pw_command *command)
{
    bool is_command = false;
    pw_mqtt_message message;
    pthread_mutex_lock(&uplink->inbox_lock);
    while (!is_command && pw_message_queue_peek(&uplink->inbox, &message)) {
        pthread_mutex_unlock(&uplink->inbox_lock);
        is_command = handle(uplink, &message, command);
        pthread_mutex_lock(&uplink->inbox_lock);
        pw_message_queue_drop_oldest(&uplink->inbox);
    }
    pthread_mutex_unlock(&uplink->inbox_lock);
    return is_command;
}

/* Opening and closing */

static pw_mqtt *open_link(pw_uplink *uplink, const pw_mqtt_settings *broker, pw_error *error)
{
    char name[sizeof "gateway " + PW_ID_SIZE];
    snprintf(name, sizeof name, "gateway %s", uplink->id);
    pw_topic all_down = pw_topic_make(uplink->ward, uplink->id, PW_TOPIC_ALL_DOWN);
    pw_mqtt_options options = {
        .settings = broker,
        .name = name,
        .client_id = uplink->id,
        .subscription = all_down.text,
        .outbox_bytes = OUTBOX_BYTES,
        .on_up = on_up,
        .on_message = on_message,
        .context = uplink,
    };
    return pw_mqtt_open(&options, error);
}

pw_uplink *pw_uplink_open(const pw_gateway_config *config, pw_error *error)
{
    pw_uplink *uplink = pw_allocate(sizeof *uplink);
    memcpy(uplink->id, config->id, sizeof uplink->id);
    memcpy(uplink->ward, config->ward, sizeof uplink->ward);
    pthread_mutex_init(&uplink->inbox_lock, NULL);
    uplink->inbox = (pw_message_queue){.memory = uplink->inbox_memory, .capacity = INBOX_BYTES};

    uint64_t most_frames = (uint64_t)(config->spool.hours * 3600 * PW_FRAMES_PER_S);
    uplink->link = open_link(uplink, &config->broker, error);
    uplink->spool =
        uplink->link ? pw_spool_open(config->spool.folder, config->id, most_frames, error) : NULL;
    if (!uplink->spool) {
        pw_uplink_close(uplink);
        return NULL;
    }
    uplink->machine_id = pw_machine_id(config->spool.folder);
    return uplink;
}

void pw_uplink_close(pw_uplink *uplink)
{
    if (uplink) {
        pw_mqtt_close(uplink->link);
        pw_spool_close(uplink->spool);
        pthread_mutex_destroy(&uplink->inbox_lock);
        free(uplink);
    }
}
