#include "server/ingest/ingest.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "proto/mqtt/link.h"
#include "server/ingest/origin_checker.h"
#include "server/ingest/peers.h"
#include "support/clock.h"
#include "support/memory.h"
#include "support/random.h"
#include "support/text.h"

enum {
    ROUND_MS = 50,
    RESTING_ROUNDS = PW_FRAME_MS / ROUND_MS,
    /* So backlog comes at up to 640 frames a second from one gateway, and 5,120 from all. */
    FETCHES_PER_ROUND = 8,
    /* An ack for each of 2,000 gateways. What does not fit waits for the next round. */
    OUTBOX_BYTES = 256 * 1024,
    /* The most unknown gateways that are named in the log in any one minute. */
    LOGGED_UNKNOWN = 8,
};

struct pw_ingest {
    pw_mqtt *link;
    pw_origin_checker checker;
    pthread_t thread;
    atomic_bool stopping;

    pthread_mutex_t lock; /* over all below */
    pw_peers peers;
    pw_sender unknown[LOGGED_UNKNOWN];
    pw_rate_limiter descriptors_limiter; /* every gateway's, by which unknown ones are noticed */
    pw_ingest_context shared;
};

static pw_ingest_context *lock_shared(pw_ingest *ingest)
{
    pthread_mutex_lock(&ingest->lock);
    ingest->shared.now = pw_now();
    return &ingest->shared;
}

static void unlock_shared(pw_ingest *ingest)
{
    pthread_mutex_unlock(&ingest->lock);
}

static bool post(void *context, const pw_mqtt_message *message)
{
    pw_ingest *ingest = context;
    return pw_mqtt_post(ingest->link, message);
}

static void on_up(void *context)
{
    pw_ingest *ingest = context;
    pw_ingest_context *shared = lock_shared(ingest);
    ingest->descriptors_limiter.subscribed_in_session = ++shared->session;
    unlock_shared(ingest);
}

/* The gateway's own place, else one that is free to log, else another's that will stay quiet. */
static pw_sender *unknown_sender(pw_ingest *ingest, const char *id)
{
    pw_sender *vacant = NULL;
    for (pw_sender *each = ingest->unknown; each < ingest->unknown + LOGGED_UNKNOWN; each++) {
        if (strcmp(each->id, id) == 0) {
            return each;
        }
        if (each->quiet_until_ms[PW_DISPOSITION_UNKNOWN_GATEWAY] <=
            ingest->shared.now.monotonic_ms) {
            vacant = each;
        }
    }
    if (!vacant) {
        return ingest->unknown;
    }
    *vacant = (pw_sender){0};
    pw_text_copy(vacant->id, sizeof vacant->id, id);
    return vacant;
}

static void on_message(void *context, const pw_mqtt_message *message)
{
    pw_ingest *ingest = context;
    pw_topic_parts topic;
    bool named = pw_topic_parse(message->topic, &topic);

    pw_ingest_context *shared = lock_shared(ingest);
    pw_peer *peer = named ? pw_peers_find(&ingest->peers, topic.gateway) : NULL;
    bool has_own_subscription = peer && !pw_rate_limiter_is_shut(&peer->limiter, shared);
    if (!has_own_subscription && !message->retained &&
        (!named || topic.kind == PW_TOPIC_DESCRIPTOR)) {
        pw_rate_limiter_charge(&ingest->descriptors_limiter, shared, PW_TOPIC_DESCRIPTOR,
                               message->size);
    }
    if (peer) {
        pw_peer_receive(peer, shared, &topic, message);
    } else {
        pw_error why;
        pw_error_set(&why, "this server has no bed for %.200s; enroll the gateway if no other has",
                     message->topic);
        pw_sender_count(shared, unknown_sender(ingest, named ? topic.gateway : "?"),
                        PW_DISPOSITION_UNKNOWN_GATEWAY, &why);
    }
    unlock_shared(ingest);
}

static void tend_peers(pw_ingest *ingest, size_t round)
{
    pw_ingest_context *shared = lock_shared(ingest);
    shared->fetches_left = FETCHES_PER_ROUND;
    pw_rate_limiter_tend(&ingest->descriptors_limiter, shared, "+", PW_TOPIC_DESCRIPTOR);
    for (size_t i = 0; i < ingest->peers.count; i++) {
        pw_peer *peer = ingest->peers.list[i];
        if (!peer->at_rest || (round + i) % RESTING_ROUNDS == 0) {
            pw_peer_tend(peer, shared);
        }
    }
    unlock_shared(ingest);
}

static void *make_rounds(void *context)
{
    pw_ingest *ingest = context;
    for (size_t round = 0; !ingest->stopping; round++) {
        pw_mqtt_service(ingest->link, true);
        pw_sleep_ms(ROUND_MS);
        tend_peers(ingest, round);
    }
    return NULL;
}

static bool open_link(pw_ingest *ingest, const pw_mqtt_settings *broker, pw_error *error)
{
    char client_id[] = "server.0123456789";
    size_t prefix = strlen("server.");
    pw_random_text(client_id + prefix, sizeof client_id - prefix);
    pw_topic descriptors = pw_topic_make("+", "+", PW_TOPIC_DESCRIPTOR);
    pw_mqtt_options options = {
        .settings = broker,
        .name = "server",
        .client_id = client_id,
        .subscription = descriptors.text,
        .outbox_bytes = OUTBOX_BYTES,
        .on_up = on_up,
        .on_message = on_message,
        .context = ingest,
    };
    ingest->link = pw_mqtt_open(&options, error);
    return ingest->link != NULL;
}

static bool start_threads(pw_ingest *ingest, pw_error *error)
{
    ingest->checker = (pw_origin_checker){
        .lock = &ingest->lock, .peers = &ingest->peers, .shared = &ingest->shared};
    if (!pw_origin_checker_start(&ingest->checker, error)) {
        return false;
    }
    int failure = pthread_create(&ingest->thread, NULL, make_rounds, ingest);
    return failure == 0 || PW_FAIL(error, "cannot start a thread: %s", strerror(failure));
}

static void destroy(pw_ingest *ingest)
{
    pw_origin_checker_stop(&ingest->checker);
    pw_mqtt_close(ingest->link);
    pw_peers_clear(&ingest->peers);
    pthread_mutex_destroy(&ingest->lock);
    free(ingest);
}

pw_ingest *pw_ingest_start(const pw_mqtt_settings *broker, const pw_ingest_handlers *handlers,
                           pw_error *error)
{
    pw_ingest *ingest = pw_allocate(sizeof *ingest);
    pthread_mutex_init(&ingest->lock, NULL);
    ingest->shared.handlers = *handlers;
    ingest->shared.post = post;
    ingest->shared.post_context = ingest;
    if (!open_link(ingest, broker, error) || !start_threads(ingest, error)) {
        destroy(ingest);
        return NULL;
    }
    return ingest;
}

void pw_ingest_stop(pw_ingest *ingest)
{
    if (ingest) {
        ingest->stopping = true;
        pthread_join(ingest->thread, NULL);
        destroy(ingest);
    }
}

void pw_ingest_use_database(pw_ingest *ingest, const char *connection)
{
    size_t size = strlen(connection) + 1;
    char *copy = memcpy(pw_allocate(size), connection, size);
    lock_shared(ingest);
    ingest->checker.connection = copy;
    unlock_shared(ingest);
}

bool pw_ingest_attach(pw_ingest *ingest, const char *gateway, void *owner, pw_error *error)
{
    if (!pw_id_is_valid(gateway)) {
        return PW_FAIL(error, "the gateway id '%s' is not " PW_ID_RULE, gateway);
    }
    lock_shared(ingest);
    bool taken = pw_peers_find(&ingest->peers, gateway) != NULL;
    if (!taken) {
        pw_peers_add(&ingest->peers, gateway)->sender.owner = owner;
    }
    unlock_shared(ingest);
    return !taken || PW_FAIL(error, "gateway %s already serves a bed", gateway);
}

void pw_ingest_detach(pw_ingest *ingest, const char *gateway)
{
    pw_ingest_context *shared = lock_shared(ingest);
    pw_peer *peer = pw_peers_find(&ingest->peers, gateway);
    if (peer) {
        pw_rate_limiter_close(&peer->limiter, shared, gateway, PW_TOPIC_ALL_UP);
        pw_peers_remove(&ingest->peers, gateway);
    }
    unlock_shared(ingest);
}

void pw_ingest_stored(pw_ingest *ingest, const char *gateway, uint64_t boot_id, uint64_t first,
                      uint64_t end)
{
    lock_shared(ingest);
    pw_peer *peer = pw_peers_find(&ingest->peers, gateway);
    if (peer) {
        pw_peer_stored(peer, boot_id, (pw_range){first, end});
    }
    unlock_shared(ingest);
}

void pw_ingest_pause_backlog(pw_ingest *ingest, bool paused)
{
    lock_shared(ingest)->backlog_paused = paused;
    unlock_shared(ingest);
}

bool pw_ingest_command(pw_ingest *ingest, const char *gateway, pw_command *command,
                       int64_t lifetime_ms, pw_error *error)
{
    pw_ingest_context *shared = lock_shared(ingest);
    pw_peer *peer = pw_peers_find(&ingest->peers, gateway);
    bool sent = peer ? pw_peer_command(peer, shared, command, lifetime_ms, error)
                     : PW_FAIL(error, "gateway %s serves no bed", gateway);
    unlock_shared(ingest);
    /* Ratios can wait for the next round, and the caller need not wait for paho's lock. */
    if (command->kind != PW_COMMAND_CUFF_RATIOS) {
        pw_mqtt_flush(ingest->link);
    }
    return sent;
}

bool pw_ingest_connected(pw_ingest *ingest)
{
    return pw_mqtt_is_up(ingest->link);
}

pw_ingest_counts pw_ingest_count(pw_ingest *ingest)
{
    pw_ingest_counts counts = lock_shared(ingest)->counts;
    unlock_shared(ingest);
    return counts;
}

pw_delays pw_ingest_take_delays(pw_ingest *ingest)
{
    pw_ingest_context *shared = lock_shared(ingest);
    pw_delays delays = shared->delays;
    shared->delays = (pw_delays){0};
    unlock_shared(ingest);
    return delays;
}
