/* The server's face to browsers and programs: pages, JSON routes and the live stream. */
#ifndef PW_SERVER_WEB_API_API_H
#define PW_SERVER_WEB_API_API_H

#include <uv.h>

#include "proto/mqtt/settings.h"
#include "server/hospital/hl7/hl7.h"
#include "server/record/store/store.h"
#include "server/ward/service/status.h"
#include "server/web/paging/settings.h"
#include "support/error.h"

typedef struct pw_api pw_api;

/* Read only while starting. */
typedef struct {
    const char *listen; /* host:port */
    const char *certificate_path;
    const char *key_path;
    const char *cookie_domain;      /* that several servers share, or empty */
    const pw_hl7 *hl7;              /* for its statistics; kept */
    const pw_mqtt_settings *broker; /* for the expiry of its certificates */
    /* The demo's plain HTTP port on loopback, or 0 for none. */
    int plain_port;
    /* The file with the one-use code of /welcome on that port, or empty for none. */
    const char *sign_in_code_path;
    const pw_paging_settings *paging;
} pw_api_settings;

/*
 * Listens on `loop`, which must be the ward's and the store's. Even after a failure, the loop has
 * to run for what was opened to be released.
 */
pw_api *pw_api_start(uv_loop_t *loop, const pw_api_settings *settings, pw_ward *ward,
                     pw_store *store, pw_error *error);

/* Closes every connection. Call it before stopping the ward and the store. */
void pw_api_stop(pw_api *api);

/* Call it last: after the loop has run out and the store has answered every query. */
void pw_api_destroy(pw_api *api);

#endif
