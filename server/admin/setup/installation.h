/*
 * An installation is one folder:
 *
 *     pulseward.conf  server.crt  server.key    the server
 *     ca.crt  ca.key                            the authority; only enrolment needs its key
 *     admin.token                               a bearer token for the user "admin"
 *     broker/                                   all that Mosquitto needs
 *     servers/NAME/                             all that a further server needs
 *     gateways/ID/                              all that one gateway needs
 *
 * Each function here can be run again, and keeps the authority and the database's content.
 */
#ifndef PW_SERVER_ADMIN_SETUP_INSTALLATION_H
#define PW_SERVER_ADMIN_SETUP_INSTALLATION_H

#include <stdbool.h>

#include "server/admin/pki/pki.h"
#include "support/error.h"

typedef struct {
    const char *folder;
    pw_hosts hosts;               /* of the server and the broker; gateways use the first */
    const char *database;         /* a libpq connection string */
    const char *listen;           /* host:port */
    const char *broker_interface; /* empty for all */
    int broker_port;
    const char *broker_folder; /* broker/ as Mosquitto will see it */
    const char *extra_config;  /* further sections of pulseward.conf */
} pw_installation;

#define PW_ADMIN_NAME "admin"

/* Sixteen random characters: 80 bits. */
typedef struct {
    char text[17];
} pw_password;

/* Writes the certificates and the configuration of the server and the broker. */
bool pw_installation_write(const pw_installation *installation, pw_error *error);

/*
 * Fills servers/NAME/ for a further server with these hosts, and adds it to the broker's rules.
 * `broker` is the [broker] address that it is to use.
 */
bool pw_installation_add_server(const pw_installation *server, const char *name, const char *broker,
                                pw_error *error);

/* Gives the user "admin" a new password, and makes sure that admin.token is valid. */
bool pw_installation_reset_admin(const pw_installation *installation, pw_password *password,
                                 pw_error *error);

/* "host:port", with brackets round an IPv6 address. */
void pw_installation_broker_address(const pw_installation *installation, char *address,
                                    size_t size);

#endif
