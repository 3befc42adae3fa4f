/* TCP ports on the loopback address. */
#ifndef PW_SERVER_ADMIN_DEMO_PORT_H
#define PW_SERVER_ADMIN_DEMO_PORT_H

#include <stdbool.h>

#include "support/error.h"

/*
 * Reserves `*port`, or any free one if that is 0, until this process ends. The socket that holds
 * it never listens, so a child can bind the same port while the kernel gives it to nobody else.
 */
bool pw_port_reserve(int *port, pw_error *error);

bool pw_port_answers(int port);

#endif
