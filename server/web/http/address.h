/* Network addresses as people write them: 127.0.0.1:8443, [::]:8443 or ward.example:8443. */
#ifndef PW_SERVER_WEB_HTTP_ADDRESS_H
#define PW_SERVER_WEB_HTTP_ADDRESS_H

#include <stdbool.h>

#include <uv.h>

#include "support/error.h"

typedef struct {
    char host[256];
    char port[6];
} pw_address;

/* A peer's numeric address, without its port. */
typedef struct {
    char text[INET6_ADDRSTRLEN];
} pw_remote_address;

bool pw_address_parse(const char *text, pw_address *address, pw_error *error);

/* Binds an initialised handle and listens. Looking up a name blocks, so this is for start-up. */
bool pw_address_listen(const char *text, uv_tcp_t *listener, uv_connection_cb on_connection,
                       pw_error *error);

/* Empty if the socket is not connected. */
pw_remote_address pw_remote_address_of(const uv_tcp_t *socket);

#endif
