/* Real sensors as sources. One that is unplugged, even at the start, gives missing samples. */
#ifndef PW_GATEWAY_LINUX_SENSORS_H
#define PW_GATEWAY_LINUX_SENSORS_H

#include "gateway/linux/source.h"

/* A board that prints lines of numbers, on [serial] device or else on standard input. */
pw_sample_source *pw_printed_open(const pw_gateway_config *config, pw_error *error);

pw_sample_source *pw_max3010x_open(const pw_gateway_config *config, pw_error *error);

#endif
