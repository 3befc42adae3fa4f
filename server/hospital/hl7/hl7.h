/* The server's HL7 v2 interfaces: vitals and alarms out, and admissions in. It lives on the loop.
 */
#ifndef PW_SERVER_HOSPITAL_HL7_HL7_H
#define PW_SERVER_HOSPITAL_HL7_HL7_H

#include <stddef.h>
#include <stdint.h>

#include <uv.h>

#include "server/hospital/hl7/settings.h"
#include "server/record/store/database.h"
#include "server/record/store/store.h"
#include "server/ward/ward.h"

typedef struct pw_hl7 pw_hl7;

typedef struct {
    size_t waiting;
    uint64_t delivered;
    uint64_t refused; /* by the receiver */
    uint64_t dropped; /* from a full queue */
    uint64_t adt_accepted;
    uint64_t adt_refused;
} pw_hl7_statistics;

/* Copies the settings. It opens nothing, so destroying it at once is a way to check them. */
pw_hl7 *pw_hl7_create(const pw_hl7_settings *settings, pw_error *error);

/*
 * `server` names this server's rows in hl7_outbox, and is borrowed. `database` is used only in
 * this call, and is NULL if it is away. Stop it whether or not this succeeds.
 */
bool pw_hl7_start(pw_hl7 *hl7, uv_loop_t *loop, pw_ward *ward, pw_store *store,
                  pw_database *database, const char *server, pw_error *error);

/* Before the ward and the store stop. What is undelivered waits for the next run. */
void pw_hl7_stop(pw_hl7 *hl7);

/* After the loop has run out. Accepts NULL. */
void pw_hl7_destroy(pw_hl7 *hl7);

pw_hl7_statistics pw_hl7_count(const pw_hl7 *hl7);

#endif
