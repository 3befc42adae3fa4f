#include "gateway/linux/bedside.h"

#include "support/clock.h"

bool pw_bedside_open(pw_bedside *bedside, const pw_gateway_config *config, pw_error *error)
{
    bedside->uplink = pw_uplink_open(config, error);
    bedside->source = bedside->uplink ? pw_sample_source_open(config, error) : NULL;
    if (!bedside->source) {
        pw_uplink_close(bedside->uplink);
    }
    return bedside->source != NULL;
}

int64_t pw_bedside_step(pw_bedside *bedside)
{
    pw_sample_source *source = bedside->source;
    int64_t source_due_ms = source->step(source, bedside->uplink);
    /* After the frames, so that a core that was held up knows the time when it judges expiry. */
    pw_command command;
    while (source_due_ms > pw_monotonic_ms() && pw_uplink_receive(bedside->uplink, &command)) {
        source->obey(source, bedside->uplink, &command);
    }
    int64_t link_due_ms =
        pw_monotonic_ms() + pw_uplink_service(bedside->uplink, !source->link_is_cut);
    return source_due_ms < link_due_ms ? source_due_ms : link_due_ms;
}

void pw_bedside_stop(pw_bedside *bedside)
{
    bedside->source->close(bedside->source);
    pw_uplink_service(bedside->uplink, false);
}

void pw_bedside_close(pw_bedside *bedside)
{
    pw_uplink_close(bedside->uplink);
}
