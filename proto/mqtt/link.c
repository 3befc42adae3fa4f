#include "proto/mqtt/link.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/mqtt/no_delay.h"
#include "proto/mqtt/session.h"
#include "support/clock.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/random.h"
#include "support/text.h"

enum {
    KEEP_ALIVE_S = 4,
    CONNECT_TIMEOUT_S = 5,
    /*
     * With no other broker to turn to, giving up only wastes a handshake. A broker that has just
     * started may have a thousand of them to do, and each one repeated delays the rest.
     */
    ONLY_BROKER_CONNECT_TIMEOUT_S = 12,
    /* paho checks its own timeouts every 3 s. Well past them, it has lost the attempt. */
    ATTEMPT_TIMEOUT_MS = 20000,
    /* With as much again at random, so that a ward's gateways do not all connect at once. */
    RETRY_MS = 250,
    CLOSE_TIMEOUT_MS = 1000,
    QUIET_MS = 1000,
};

static void go_down(pw_mqtt *link, const char *problem)
{
    uint16_t chance;
    pw_random_bytes(&chance, sizeof chance);
    pthread_mutex_lock(&link->lock);
    if (link->state != DOWN) {
        if (link->state != HANGING_UP) {
            pw_mqtt_log_outage(link, link->tls_problem[0] ? link->tls_problem : problem);
        }
        link->broker = (link->broker + 1) % link->brokers.count;
        pw_mqtt_enter(link, DOWN, RETRY_MS + chance % RETRY_MS);
    }
    pthread_mutex_unlock(&link->lock);
}

static void on_subscribed(void *context, MQTTAsync_successData *success)
{
    (void)success;
    pw_mqtt *link = context;
    pthread_mutex_lock(&link->lock);
    bool awaited = link->state == SUBSCRIBING;
    if (awaited) {
        if (link->outage_logged) {
            pw_log(PW_LOG_INFO, "%s: connected to broker %s", link->name,
                   link->brokers.addresses[link->broker]);
        }
        link->outage_logged = false;
        link->in_flight = 0;
        pw_mqtt_enter(link, UP, ANSWER_TIMEOUT_MS);
    }
    pthread_mutex_unlock(&link->lock);
    if (awaited) {
        link->on_up(link->context);
        pw_mqtt_flush(link);
    }
}

static void on_connected(void *context, MQTTAsync_successData *success)
{
    (void)success;
    pw_mqtt *link = context;
    pthread_mutex_lock(&link->lock);
    link->tls_problem[0] = '\0';
    link->connected_ms = pw_monotonic_ms();
    pw_mqtt_enter(link, SUBSCRIBING, ANSWER_TIMEOUT_MS);
    pthread_mutex_unlock(&link->lock);

    /* However this fails, the deadline ends the attempt. */
    MQTTAsync_responseOptions response = MQTTAsync_responseOptions_initializer;
    response.onSuccess = on_subscribed;
    response.onFailure = pw_mqtt_on_refused;
    response.context = link;
    MQTTAsync_subscribe(link->client, link->subscription, SUBSCRIBE_QOS, &response);
}

static void on_connect_failed(void *context, MQTTAsync_failureData *failure)
{
    /* Above zero it is the broker's own answer. */
    go_down(context, failure->code > 0 ? "it refused this client"
                                       : "cannot connect, so check that it runs, that its "
                                         "certificate names it and that ours is enrolled");
}

static void on_lost(void *context, char *cause)
{
    (void)cause;
    go_down(context, "the connection was lost");
}

/* Keeps the first of OpenSSL's lines, which is the cause of the rest. */
static int on_tls_error(const char *line, size_t length, void *context)
{
    (void)length;
    pw_mqtt *link = context;
    pthread_mutex_lock(&link->lock);
    if (!link->tls_problem[0]) {
        snprintf(link->tls_problem, sizeof link->tls_problem, "TLS failed (%.*s)",
                 (int)strcspn(line, "\n"), line);
    }
    pthread_mutex_unlock(&link->lock);
    return true;
}

typedef struct {
    char text[288];
} broker_uri;

static broker_uri uri_of(const pw_mqtt *link, size_t broker)
{
    broker_uri uri;
    snprintf(uri.text, sizeof uri.text, "ssl://%s", link->brokers.addresses[broker]);
    return uri;
}

static void dial(pw_mqtt *link, size_t broker)
{
    MQTTAsync_SSLOptions tls = MQTTAsync_SSLOptions_initializer;
    tls.trustStore = link->settings.ca;
    tls.keyStore = link->settings.certificate;
    tls.privateKey = link->settings.key;
    /* By default paho takes any host name, from any authority that the system trusts. */
    tls.verify = true;
    tls.disableDefaultTrustStore = true;
    tls.ssl_error_cb = on_tls_error;
    tls.ssl_error_context = link;

    broker_uri uri = uri_of(link, broker);
    MQTTAsync_connectOptions options = MQTTAsync_connectOptions_initializer;
    options.MQTTVersion = MQTTVERSION_3_1_1;
    options.serverURIs = (char *[]){uri.text};
    options.serverURIcount = 1;
    options.ssl = &tls;
    options.keepAliveInterval = KEEP_ALIVE_S;
    options.connectTimeout =
        link->brokers.count == 1 ? ONLY_BROKER_CONNECT_TIMEOUT_S : CONNECT_TIMEOUT_S;
    options.onSuccess = on_connected;
    options.onFailure = on_connect_failed;
    options.context = link;
    int result = MQTTAsync_connect(link->client, &options);
    if (result != MQTTASYNC_SUCCESS) {
        go_down(link, MQTTAsync_strerror(result));
    }
}

static void on_hung_up(void *context, MQTTAsync_successData *success)
{
    (void)success;
    go_down(context, "hung up");
}

static void hang_up(pw_mqtt *link)
{
    MQTTAsync_disconnectOptions options = MQTTAsync_disconnectOptions_initializer;
    options.onSuccess = on_hung_up;
    options.context = link;
    if (MQTTAsync_disconnect(link->client, &options) != MQTTASYNC_SUCCESS) {
        on_hung_up(link, NULL);
    }
}

/* The state to which the link must now be moved; its own if none. */
static link_state next_state(const pw_mqtt *link, bool wanted)
{
    bool due = pw_monotonic_ms() >= link->deadline_ms;
    if (link->state == DOWN) {
        return wanted && due ? CONNECTING : DOWN;
    }
    if (link->state == UP && link->in_flight == 0) {
        return wanted ? UP : HANGING_UP;
    }
    if (link->state == HANGING_UP) {
        return due ? DOWN : HANGING_UP;
    }
    return due ? HANGING_UP : link->state;
}

/*
 * paho's keep-alive can take over 10 s to miss a silent broker. So a link that has had no answer
 * asks for one, by giving up a subscription that it never had. A busy link must ask too, since
 * unconfirmed messages can keep it from ever being idle.
 */
static void probe_if_quiet(pw_mqtt *link)
{
    static const pw_mqtt_message PROBE = {.verb = PW_MQTT_UNSUBSCRIBE, .topic = "pulseward/probe"};
    int64_t now_ms = pw_monotonic_ms();
    pthread_mutex_lock(&link->lock);
    bool quiet = now_ms - link->quiet_since_ms >= QUIET_MS;
    if (quiet) {
        link->quiet_since_ms = now_ms;
    }
    pthread_mutex_unlock(&link->lock);
    if (quiet) {
        pw_mqtt_post(link, &PROBE);
    }
}

void pw_mqtt_service(pw_mqtt *link, bool wanted)
{
    if (wanted) {
        probe_if_quiet(link);
    }
    pw_mqtt_flush(link);

    pthread_mutex_lock(&link->lock);
    link_state before = link->state;
    link_state next = next_state(link, wanted);
    if (next != before) {
        if (next == HANGING_UP && wanted) {
            pw_mqtt_log_outage(link, "it does not answer");
        }
        link->tls_problem[0] = '\0';
        pw_mqtt_enter(link, next, next == DOWN ? 0 : ATTEMPT_TIMEOUT_MS);
    }
    size_t broker = link->broker;
    int64_t connected_ms = link->connected_ms;
    link->connected_ms = 0;
    pthread_mutex_unlock(&link->lock);

    if (connected_ms != 0) {
        pw_no_delay_sockets_made_by(connected_ms);
    }
    if (next != before && next == CONNECTING) {
        dial(link, broker);
    } else if (next != before && next == HANGING_UP) {
        hang_up(link);
    }
}

static bool create_client(pw_mqtt *link, const char *client_id, pw_error *error)
{
    int result = MQTTAsync_create(&link->client, uri_of(link, 0).text, client_id,
                                  MQTTCLIENT_PERSISTENCE_NONE, NULL);
    if (result != MQTTASYNC_SUCCESS) {
        return PW_FAIL(error, "cannot make an MQTT client: %s", MQTTAsync_strerror(result));
    }
    MQTTAsync_setCallbacks(link->client, link, on_lost, pw_mqtt_on_arrived, NULL);
    return true;
}

pw_mqtt *pw_mqtt_open(const pw_mqtt_options *options, pw_error *error)
{
    pw_mqtt *link = pw_allocate(sizeof *link + options->outbox_bytes);
    *link = (pw_mqtt){
        .settings = *options->settings,
        .on_up = options->on_up,
        .on_message = options->on_message,
        .context = options->context,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .outbox = {.memory = (uint8_t *)(link + 1), .capacity = options->outbox_bytes},
    };
    pw_text_copy(link->name, sizeof link->name, options->name);
    pw_text_copy(link->subscription, sizeof link->subscription, options->subscription);
    if (!pw_mqtt_settings_check(&link->settings, &link->brokers, error) ||
        !create_client(link, options->client_id, error)) {
        free(link);
        return NULL;
    }
    return link;
}

static bool is_connected(pw_mqtt *link)
{
    pthread_mutex_lock(&link->lock);
    bool connected = link->state == UP || link->state == HANGING_UP;
    pthread_mutex_unlock(&link->lock);
    return connected;
}

void pw_mqtt_close(pw_mqtt *link)
{
    if (!link) {
        return;
    }
    int64_t deadline_ms = pw_monotonic_ms() + CLOSE_TIMEOUT_MS;
    while (is_connected(link) && pw_monotonic_ms() < deadline_ms) {
        pw_mqtt_service(link, false);
        pw_sleep_ms(2);
    }
    MQTTAsync_destroy(&link->client);
    free(link);
}
