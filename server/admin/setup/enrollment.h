/* Gives a gateway its identity and its bed. */
#ifndef PW_SERVER_ADMIN_SETUP_ENROLLMENT_H
#define PW_SERVER_ADMIN_SETUP_ENROLLMENT_H

#include <stdbool.h>

#include "server/admin/setup/template.h"
#include "server/record/store/database.h"
#include "support/error.h"

/* The SQL files of this folder. */
extern const pw_embedded_set pw_setup_sql;

typedef struct {
    const char *installation; /* its folder */
    const char *broker;       /* host:port, as the gateway reaches it */
    const char *ward_id;
    const char *bed_id;
    const char *gateway_id;
    const char *source; /* the sections of gateway.conf that choose its sensors */
    bool portable;      /* false leaves a gateway that is enrolled already as it is */
} pw_gateway_request;

/*
 * Records the gateway in the database and fills gateways/ID/ with its certificate, key and
 * configuration. If the database refuses, a gateway that is there already keeps its files.
 */
bool pw_enroll_gateway(pw_database *database, const pw_gateway_request *request, pw_error *error);

/*
 * Takes the gateway from its bed, so that the server ignores it even while it stays connected, and
 * puts all its certificates on the broker's revocation list.
 */
bool pw_revoke_gateway(pw_database *database, const char *installation, const char *gateway_id,
                       pw_error *error);

/* Sources for a request. An empty story keeps the patient calm. */
bool pw_simulator_source(unsigned seed, const char *sensors, const char *story,
                         pw_template_text *source, pw_error *error);
bool pw_replay_source(const char *file, pw_template_text *source, pw_error *error);

#endif
