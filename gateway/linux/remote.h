/*
 * A source whose core is firmware at the far end of a serial line.
 *
 * A frame that the line loses becomes one of missing samples, so that the gap is explicit. A reset
 * of the firmware, or a minute's loss, begins a new stream.
 */
#ifndef PW_GATEWAY_LINUX_REMOTE_H
#define PW_GATEWAY_LINUX_REMOTE_H

#include <stdint.h>

#include "gateway/linux/source.h"

/* The path and the baud rate are as a pw_port's. */
pw_sample_source *pw_remote_open(const char *path, int64_t baud, pw_error *error);

#endif
