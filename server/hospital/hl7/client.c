#include "server/hospital/hl7/client.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "proto/hl7/message.h"
#include "support/log.h"
#include "support/text.h"

enum {
    ANSWER_MS = 10000,
    RETRY_MS = 1000,
    /* A rejection may pass, as an error in the message will not; but it must not block the rest. */
    MAX_REJECTIONS = 5,
};

static pw_mllp_client *client_of(pw_socket *socket)
{
    return PW_CONTAINER_OF(socket, pw_mllp_client, socket);
}

static void complain_once(pw_mllp_client *client, const char *cause)
{
    if (!client->complained && !client->stopped) {
        pw_log(PW_LOG_WARNING, "HL7 messages for %s:%s are waiting: %s", client->receiver.host,
               client->receiver.port, cause);
    }
    client->complained = true;
}

static void fail(pw_mllp_client *client, const char *cause)
{
    complain_once(client, cause);
    client->failures++;
    client->state = PW_MLLP_CLIENT_OFFLINE;
    client->awaited_id = 0;
    client->resume_ms = uv_now(client->loop) + RETRY_MS;
}

/* The receiver's words go to the database and not the log, since they may name the patient. */
static void set_aside(pw_mllp_client *client, pw_hl7_outgoing *message,
                      const pw_hl7_message *answer)
{
    char refusal[3 * sizeof(pw_hl7_value)];
    snprintf(refusal, sizeof refusal, "%s %s %s", pw_hl7_get(answer, "MSA", 1, 1).text,
             pw_hl7_get(answer, "MSA", 3, 1).text, pw_hl7_get(answer, "ERR", 8, 1).text);
    pw_log(PW_LOG_WARNING, "the HL7 receiver refused message %" PRId64 "; see the table hl7_outbox",
           message->id);
    client->refuses_alarms |= message->is_alarm;
    pw_hl7_outbox_remove(client->outbox, message, refusal);
    client->refused++;
}

static void settle(pw_mllp_client *client, pw_hl7_outgoing *message, const pw_hl7_message *answer)
{
    pw_hl7_value code = pw_hl7_get(answer, "MSA", 1, 1);
    bool accepted = strcmp(code.text, "AA") == 0 || strcmp(code.text, "CA") == 0;
    bool hopeless = strcmp(code.text, "AE") == 0 || strcmp(code.text, "CR") == 0;
    if (accepted) {
        client->refuses_alarms &= !message->is_alarm;
        pw_hl7_outbox_remove(client->outbox, message, NULL);
        client->delivered++;
        if (client->complained) {
            pw_log(PW_LOG_INFO, "HL7 messages are getting through again");
            client->complained = false;
        }
    } else if (hopeless || ++message->rejections == MAX_REJECTIONS) {
        set_aside(client, message, answer);
    } else {
        client->resume_ms = uv_now(client->loop) + RETRY_MS;
    }
}

/* An answer to anything but the message that is out is a late one, and is passed over. */
static void take_answer(pw_mllp_client *client, const pw_buffer *text)
{
    pw_hl7_message answer;
    pw_error unimportant; /* all that matters is MSA */
    pw_hl7_parse(text->data, text->size, &answer, &unimportant);
    int64_t id = 0;
    if (!pw_text_to_integer(pw_hl7_get(&answer, "MSA", 2, 1).text, 1, INT64_MAX, &id) ||
        id != client->awaited_id) {
        return;
    }
    client->awaited_id = 0;
    client->answered = true;
    pw_hl7_outgoing *message = pw_hl7_outbox_find(client->outbox, id);
    if (message) {
        settle(client, message, &answer);
    }
}

static void on_received(pw_socket *socket, const char *bytes, size_t size)
{
    pw_mllp_client *client = client_of(socket);
    while (pw_mllp_read(&client->reader, &bytes, &size)) {
        take_answer(client, &client->reader.message);
    }
    pw_mllp_client_run(client);
}

static void on_closed(pw_socket *socket)
{
    pw_mllp_client *client = client_of(socket);
    pw_buffer_free(&client->reader.message);
    client->reader = (pw_mllp_reader){0};
    /* Some receivers hang up after each answer, which is no fault. */
    if (client->answered) {
        client->state = PW_MLLP_CLIENT_OFFLINE;
        client->awaited_id = 0;
        pw_mllp_client_run(client);
    } else {
        fail(client, socket->failure ? socket->failure : "the receiver hung up");
    }
}

/* A name may have several addresses, of which each failure moves on to the next. */
static const struct sockaddr *choose_address(const struct addrinfo *first, size_t attempt)
{
    size_t count = 1;
    for (const struct addrinfo *each = first->ai_next; each; each = each->ai_next) {
        count++;
    }
    for (attempt %= count; attempt > 0 && first->ai_next; attempt--) {
        first = first->ai_next;
    }
    return first->ai_addr;
}

static void on_resolved(uv_getaddrinfo_t *lookup, int status, struct addrinfo *addresses)
{
    static const pw_socket_events EVENTS = {.received = on_received, .closed = on_closed};
    pw_mllp_client *client = PW_CONTAINER_OF(lookup, pw_mllp_client, lookup);
    if (status < 0 || client->stopped) {
        fail(client, uv_strerror(status < 0 ? status : UV_ECANCELED));
    } else {
        client->state = PW_MLLP_CLIENT_ONLINE;
        client->answered = false;
        pw_socket_init(&client->socket, client->loop, &EVENTS);
        pw_socket_connect(&client->socket, choose_address(addresses, client->failures),
                          client->tls);
        pw_mllp_client_run(client);
    }
    uv_freeaddrinfo(addresses);
}

static void look_up(pw_mllp_client *client)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int status = uv_getaddrinfo(client->loop, &client->lookup, on_resolved, client->receiver.host,
                                client->receiver.port, &hints);
    if (status == 0) {
        client->state = PW_MLLP_CLIENT_RESOLVING;
    } else {
        fail(client, uv_strerror(status));
    }
}

static void send_message(pw_mllp_client *client, const pw_hl7_outgoing *message)
{
    pw_socket_write(&client->socket, PW_MLLP_START, strlen(PW_MLLP_START));
    pw_socket_write(&client->socket, message->text, strlen(message->text));
    pw_socket_write(&client->socket, PW_MLLP_END, strlen(PW_MLLP_END));
    pw_socket_flush(&client->socket);
    client->awaited_id = message->id;
    client->sent_ms = uv_now(client->loop);
}

void pw_mllp_client_run(pw_mllp_client *client)
{
    uint64_t now_ms = uv_now(client->loop);
    if (client->awaited_id != 0) {
        if (now_ms - client->sent_ms >= ANSWER_MS) {
            complain_once(client, "the receiver does not answer");
            pw_socket_close(&client->socket);
        }
        return;
    }
    const pw_hl7_outgoing *message = client->stopped ? NULL : pw_hl7_outbox_next(client->outbox);
    if (!message || now_ms < client->resume_ms) {
        return;
    }
    if (client->state == PW_MLLP_CLIENT_OFFLINE) {
        look_up(client);
    } else if (client->state == PW_MLLP_CLIENT_ONLINE) {
        send_message(client, message);
    }
}

void pw_mllp_client_stop(pw_mllp_client *client)
{
    client->stopped = true;
    if (client->state == PW_MLLP_CLIENT_ONLINE) {
        pw_socket_close(&client->socket);
    }
}
