/*
 * The port on which ADT messages come in. MLLP has no passwords, so a sender is known by its
 * address and, if an authority is set, by its certificate. Its owner embeds it, and frees it only
 * after the loop has run out.
 */
#ifndef PW_SERVER_HOSPITAL_HL7_LISTENER_H
#define PW_SERVER_HOSPITAL_HL7_LISTENER_H

#include <sys/queue.h>

#include "server/hospital/hl7/settings.h"
#include "server/ward/ward.h"
#include "server/web/http/socket.h"

/* Set the first three fields, and zero the rest. */
typedef struct {
    pw_ward *ward;
    const pw_hl7_settings *settings;
    pw_tls_config *tls; /* NULL for none; borrowed */

    uint64_t accepted;
    uint64_t refused;
    uv_tcp_t tcp;
    LIST_HEAD(, pw_hl7_caller) callers; /* newest first */
} pw_mllp_listener;

/* Close it whether or not this succeeds. */
bool pw_mllp_listener_open(pw_mllp_listener *listener, uv_loop_t *loop, pw_error *error);
void pw_mllp_listener_close(pw_mllp_listener *listener);

#endif
