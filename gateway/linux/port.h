/*
 * The line to a microcontroller: a serial device, or the UART of a QEMU that the port starts.
 * Nothing here waits. If the line breaks, the port logs it and opens it again when it can.
 */
#ifndef PW_GATEWAY_LINUX_PORT_H
#define PW_GATEWAY_LINUX_PORT_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "proto/devices/driver.h"
#include "proto/wire/message.h"
#include "support/error.h"

/* Set `path` and `baud`, and leave the rest zero. */
typedef struct {
    char path[PATH_MAX];
    int64_t baud; /* 0 if the path is of a firmware image to emulate */

    int descriptor;
    pid_t emulator;
    int64_t retry_due_ms;
} pw_port;

bool pw_baud_is_standard(int64_t baud);

/* Locks a serial port, and makes it raw. `key` names the setting that gave its path. */
bool pw_serial_prepare(int descriptor, const char *path, pw_serial_settings settings,
                       const char *key, pw_error *error);

bool pw_port_open(pw_port *port, pw_error *error);
void pw_port_close(pw_port *port);

/* Returns how many bytes had come, if any. */
size_t pw_port_read(pw_port *port, uint8_t *bytes, size_t capacity);

/* What the line has no room for is dropped, and the far end sees a damaged packet. */
void pw_port_write(pw_port *port, pw_bytes bytes);

#endif
