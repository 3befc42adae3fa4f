#include "server/hospital/hl7/courier.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "server/hospital/hl7/message.h"
#include "support/log.h"
#include "support/text.h"

enum {
    ANSWER_MS = 10000,
    RETRY_MS = 1000,
    /* A rejection may pass, as an error in the message will not; but it must not block the rest. */
    MAX_REJECTIONS = 5,
};

static pw_hl7_courier *courier_of(pw_socket *socket)
{
    return PW_CONTAINER_OF(socket, pw_hl7_courier, socket);
}

static void complain_once(pw_hl7_courier *courier, const char *cause)
{
    if (!courier->complained && !courier->stopped) {
        pw_log(PW_LOG_WARNING, "HL7 messages for %s:%s are waiting: %s", courier->receiver.host,
               courier->receiver.port, cause);
    }
    courier->complained = true;
}

static void fail(pw_hl7_courier *courier, const char *cause)
{
    complain_once(courier, cause);
    courier->failures++;
    courier->state = PW_COURIER_OFFLINE;
    courier->awaited_id = 0;
    courier->resume_ms = uv_now(courier->loop) + RETRY_MS;
}

/* The receiver's words go to the database and not the log, since they may name the patient. */
static void set_aside(pw_hl7_courier *courier, pw_hl7_letter *letter, const pw_hl7_message *answer)
{
    char refusal[3 * sizeof(pw_hl7_value)];
    snprintf(refusal, sizeof refusal, "%s %s %s", pw_hl7_get(answer, "MSA", 1, 1).text,
             pw_hl7_get(answer, "MSA", 3, 1).text, pw_hl7_get(answer, "ERR", 8, 1).text);
    pw_log(PW_LOG_WARNING, "the HL7 receiver refused message %" PRId64 "; see the table hl7_outbox",
           letter->id);
    pw_hl7_outbox_remove(courier->outbox, letter, refusal);
    courier->refused++;
}

static void settle(pw_hl7_courier *courier, pw_hl7_letter *letter, const pw_hl7_message *answer)
{
    pw_hl7_value code = pw_hl7_get(answer, "MSA", 1, 1);
    bool accepted = strcmp(code.text, "AA") == 0 || strcmp(code.text, "CA") == 0;
    bool hopeless = strcmp(code.text, "AE") == 0 || strcmp(code.text, "CR") == 0;
    if (accepted) {
        pw_hl7_outbox_remove(courier->outbox, letter, NULL);
        courier->delivered++;
        if (courier->complained) {
            pw_log(PW_LOG_INFO, "HL7 messages are getting through again");
            courier->complained = false;
        }
    } else if (hopeless || ++letter->rejections == MAX_REJECTIONS) {
        set_aside(courier, letter, answer);
    } else {
        courier->resume_ms = uv_now(courier->loop) + RETRY_MS;
    }
}

/* An answer to anything but the message that is out is a late one, and is passed over. */
static void take_answer(pw_hl7_courier *courier, const pw_buffer *text)
{
    pw_hl7_message answer;
    pw_error unimportant; /* all that matters is MSA */
    pw_hl7_parse(text->data, text->size, &answer, &unimportant);
    int64_t id = 0;
    if (!pw_text_to_integer(pw_hl7_get(&answer, "MSA", 2, 1).text, 1, INT64_MAX, &id) ||
        id != courier->awaited_id) {
        return;
    }
    courier->awaited_id = 0;
    courier->answered = true;
    pw_hl7_letter *letter = pw_hl7_outbox_find(courier->outbox, id);
    if (letter) {
        settle(courier, letter, &answer);
    }
}

static void on_received(pw_socket *socket, const char *bytes, size_t size)
{
    pw_hl7_courier *courier = courier_of(socket);
    while (pw_mllp_read(&courier->reader, &bytes, &size)) {
        take_answer(courier, &courier->reader.message);
    }
    pw_hl7_courier_run(courier);
}

static void on_closed(pw_socket *socket)
{
    pw_hl7_courier *courier = courier_of(socket);
    pw_buffer_free(&courier->reader.message);
    courier->reader = (pw_mllp_reader){0};
    /* Some receivers hang up after each answer, which is no fault. */
    if (courier->answered) {
        courier->state = PW_COURIER_OFFLINE;
        courier->awaited_id = 0;
        pw_hl7_courier_run(courier);
    } else {
        fail(courier, socket->failure ? socket->failure : "the receiver hung up");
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
    pw_hl7_courier *courier = PW_CONTAINER_OF(lookup, pw_hl7_courier, lookup);
    if (status < 0 || courier->stopped) {
        fail(courier, uv_strerror(status < 0 ? status : UV_ECANCELED));
    } else {
        courier->state = PW_COURIER_ONLINE;
        courier->answered = false;
        pw_socket_init(&courier->socket, courier->loop, &EVENTS);
        pw_socket_connect(&courier->socket, choose_address(addresses, courier->failures),
                          courier->tls);
        pw_hl7_courier_run(courier);
    }
    uv_freeaddrinfo(addresses);
}

static void look_up(pw_hl7_courier *courier)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int status = uv_getaddrinfo(courier->loop, &courier->lookup, on_resolved,
                                courier->receiver.host, courier->receiver.port, &hints);
    if (status == 0) {
        courier->state = PW_COURIER_RESOLVING;
    } else {
        fail(courier, uv_strerror(status));
    }
}

static void send_letter(pw_hl7_courier *courier, const pw_hl7_letter *letter)
{
    pw_socket_write(&courier->socket, PW_MLLP_START, strlen(PW_MLLP_START));
    pw_socket_write(&courier->socket, letter->text, strlen(letter->text));
    pw_socket_write(&courier->socket, PW_MLLP_END, strlen(PW_MLLP_END));
    pw_socket_flush(&courier->socket);
    courier->awaited_id = letter->id;
    courier->sent_ms = uv_now(courier->loop);
}

void pw_hl7_courier_run(pw_hl7_courier *courier)
{
    uint64_t now_ms = uv_now(courier->loop);
    if (courier->awaited_id != 0) {
        if (now_ms - courier->sent_ms >= ANSWER_MS) {
            complain_once(courier, "the receiver does not answer");
            pw_socket_close(&courier->socket);
        }
        return;
    }
    const pw_hl7_letter *letter = courier->stopped ? NULL : pw_hl7_outbox_next(courier->outbox);
    if (!letter || now_ms < courier->resume_ms) {
        return;
    }
    if (courier->state == PW_COURIER_OFFLINE) {
        look_up(courier);
    } else if (courier->state == PW_COURIER_ONLINE) {
        send_letter(courier, letter);
    }
}

void pw_hl7_courier_stop(pw_hl7_courier *courier)
{
    courier->stopped = true;
    if (courier->state == PW_COURIER_ONLINE) {
        pw_socket_close(&courier->socket);
    }
}
