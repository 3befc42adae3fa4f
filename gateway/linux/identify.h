/* Finds out what is at the far end of a serial port, by trying each driver's settings in turn. */
#ifndef PW_GATEWAY_LINUX_IDENTIFY_H
#define PW_GATEWAY_LINUX_IDENTIFY_H

#include <stdio.h>

#include "support/error.h"

/* Says what it hears, and which configuration to use. It takes up to a minute. */
bool pw_identify_device(const char *path, FILE *out, pw_error *error);

#endif
