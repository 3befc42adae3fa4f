/*
 * A source that relays another maker's monitor. It makes a frame every quarter of a second, whether
 * or not the monitor speaks: its waves, a status channel, and a report of its numbers and alarms.
 */
#ifndef PW_GATEWAY_LINUX_DEVICE_SOURCE_H
#define PW_GATEWAY_LINUX_DEVICE_SOURCE_H

#include "gateway/linux/source.h"

pw_sample_source *pw_device_source_open(const pw_gateway_config *config, pw_error *error);

#endif
