/* A whole ward on loopback: a private PostgreSQL and Mosquitto, the server and the gateways. */
#ifndef PW_SERVER_ADMIN_DEMO_DEMO_H
#define PW_SERVER_ADMIN_DEMO_DEMO_H

#include <stdbool.h>
#include <stddef.h>

#include "support/error.h"

enum {
    PW_DEMO_MAX_BEDS = 999,
    PW_DEMO_MAX_REPLAYS = 64,
};

/* The text is borrowed. */
typedef struct {
    const char *folder;
    int port; /* of HTTPS; 0 for any free one */
    size_t simulated_beds;
    bool monitors; /* two more beds, fed by stand-ins for other makers' devices */
    bool calm;
    const char *replays[PW_DEMO_MAX_REPLAYS];
    size_t replay_count;
    const char *firmware;     /* an image to emulate for one more bed, or NULL */
    int adt_port;             /* 0 for none */
    const char *hl7_receiver; /* HOST:PORT, or NULL */
} pw_demo_options;

/* Runs until SIGINT or SIGTERM. However it returns, all that it started has ended. */
bool pw_demo_run(const pw_demo_options *options, pw_error *error);

#endif
