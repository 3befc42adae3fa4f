/*
 * Delivers an outbox over MLLP, one message at a time, each until it is acknowledged. So a message
 * may arrive twice, with the same MSH-10, but never not at all. Its owner embeds it, and frees it
 * only after the loop has run out.
 */
#ifndef PW_SERVER_HOSPITAL_HL7_CLIENT_H
#define PW_SERVER_HOSPITAL_HL7_CLIENT_H

#include "proto/hl7/mllp.h"
#include "server/hospital/hl7/outbox.h"
#include "server/web/http/address.h"
#include "server/web/http/socket.h"

typedef enum {
    PW_MLLP_CLIENT_OFFLINE,
    PW_MLLP_CLIENT_RESOLVING,
    PW_MLLP_CLIENT_ONLINE, /* or connecting, or closing */
} pw_mllp_client_state;

/* Set the first four fields, and zero the rest. */
typedef struct {
    uv_loop_t *loop;
    pw_hl7_outbox *outbox;
    pw_address receiver;
    pw_tls_config *tls; /* NULL for none; borrowed */

    uint64_t delivered;
    uint64_t refused;
    bool refuses_alarms; /* the latest alarm that was settled was set aside */
    pw_mllp_client_state state;
    uv_getaddrinfo_t lookup;
    size_t failures;
    pw_socket socket;
    pw_mllp_reader reader;
    int64_t awaited_id; /* 0 unless a message is out */
    uint64_t sent_ms;   /* these two by the loop's clock */
    uint64_t resume_ms; /* nothing is tried before then */
    bool answered;      /* on this connection */
    bool complained;
    bool stopped;
} pw_mllp_client;

/* Call it after adding to the outbox, and every second. */
void pw_mllp_client_run(pw_mllp_client *client);

void pw_mllp_client_stop(pw_mllp_client *client);

#endif
