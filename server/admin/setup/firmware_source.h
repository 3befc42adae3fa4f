/* Sources for an enrollment whose core is firmware: on a real board, or under QEMU. */
#ifndef PW_SERVER_ADMIN_SETUP_FIRMWARE_SOURCE_H
#define PW_SERVER_ADMIN_SETUP_FIRMWARE_SOURCE_H

#include <stdbool.h>

#include "server/admin/setup/template.h"

/* The device is at the bedside, so it need not exist here. */
bool pw_serial_source(const char *device, pw_template_text *source, pw_error *error);

bool pw_emulator_source(const char *image, pw_template_text *source, pw_error *error);

#endif
