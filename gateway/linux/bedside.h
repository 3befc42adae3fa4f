/* One bed's gateway: a source joined to an uplink. It owns both. One thread makes all the calls. */
#ifndef PW_GATEWAY_LINUX_BEDSIDE_H
#define PW_GATEWAY_LINUX_BEDSIDE_H

#include <stdbool.h>
#include <stdint.h>

#include "gateway/linux/source.h"
#include "gateway/linux/uplink.h"

typedef struct {
    pw_sample_source *source;
    pw_uplink *uplink;
} pw_bedside;

bool pw_bedside_open(pw_bedside *bedside, const pw_gateway_config *config, pw_error *error);

/* Samples, obeys and sends what is due. Returns the monotonic time of its next step. */
int64_t pw_bedside_step(pw_bedside *bedside);

/* Closes the source and starts to leave the broker, so that many bedsides can leave at once. */
void pw_bedside_stop(pw_bedside *bedside);

/* After pw_bedside_stop. */
void pw_bedside_close(pw_bedside *bedside);

#endif
