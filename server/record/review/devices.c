#include "server/record/review/devices.h"

#include <stdlib.h>

#include "support/memory.h"

enum {
    /* Each stream is mapped to the wall clock apart, so a quick restart may seem to overlap. */
    MAX_SEEMING_OVERLAP_MS = 1000
};

pw_stream_use *pw_stream_uses_find(const pw_stream_uses *uses, int64_t stream_id)
{
    for (size_t i = uses->count; i-- > 0;) {
        if (uses->uses[i].stream_id == stream_id) {
            return &uses->uses[i];
        }
    }
    return NULL;
}

void pw_stream_uses_add(pw_stream_uses *uses, int64_t stream_id, pw_time_span span)
{
    pw_stream_use *use = pw_stream_uses_find(uses, stream_id);
    if (use == NULL) {
        uses->uses = pw_reallocate(uses->uses, (uses->count + 1) * sizeof *uses->uses);
        uses->uses[uses->count++] = (pw_stream_use){.stream_id = stream_id, .span = span};
    } else if (span.to_ms > use->span.to_ms) {
        use->span.to_ms = span.to_ms;
    }
}

/* One that ends no later lies wholly beside the other, however short it is. */
static bool follows(pw_time_span span, int64_t last_end_ms)
{
    return span.from_ms + MAX_SEEMING_OVERLAP_MS > last_end_ms && span.to_ms > last_end_ms;
}

bool pw_stream_uses_number(pw_stream_uses *uses, pw_error *error)
{
    int64_t ends_ms[PW_MAX_SIMULTANEOUS_DEVICES] = {0};
    for (size_t i = 0; i < uses->count; i++) {
        pw_stream_use *use = &uses->uses[i];
        while (!follows(use->span, ends_ms[use->device])) {
            if (++use->device == PW_MAX_SIMULTANEOUS_DEVICES) {
                return PW_FAIL(error,
                               "that span has more than %d devices at once; choose a shorter one",
                               PW_MAX_SIMULTANEOUS_DEVICES);
            }
        }
        ends_ms[use->device] = use->span.to_ms;
    }
    return true;
}

void pw_stream_uses_free(pw_stream_uses *uses)
{
    free(uses->uses);
    *uses = (pw_stream_uses){0};
}
