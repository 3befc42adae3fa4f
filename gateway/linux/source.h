/*
 * Where a bedside's frames come from, and its commands go: a core in this process, or one at the
 * far end of a serial line. Each kind that a configuration can name is a row in source.c.
 *
 * An implementation embeds a pw_sample_source in its own state and recovers that with
 * PW_CONTAINER_OF.
 */
#ifndef PW_GATEWAY_LINUX_SOURCE_H
#define PW_GATEWAY_LINUX_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

#include "gateway/linux/config.h"
#include "gateway/linux/uplink.h"

typedef struct pw_sample_source pw_sample_source;

struct pw_sample_source {
    /* Gives the uplink all that is ready. Returns the monotonic time at which more may be. */
    int64_t (*step)(pw_sample_source *source, pw_uplink *uplink);
    /* The reply goes to the uplink, now or in a later step. */
    void (*obey)(pw_sample_source *source, pw_uplink *uplink, const pw_command *command);
    /* Vents the cuff, if there is one, and frees the source. */
    void (*close)(pw_sample_source *source);
    bool link_is_cut; /* by a simulated outage */
};

bool pw_sample_source_check_kind(const char *name, pw_error *error);

pw_sample_source *pw_sample_source_open(const pw_gateway_config *config, pw_error *error);

#endif
