#include "server/ward/association.h"

#include <stdbool.h>
#include <string.h>

static const int64_t KEPT_MS = INT64_C(7) * 24 * 60 * 60 * 1000;

void pw_associations_add(pw_associations *history, pw_association association)
{
    size_t expired = history->count == PW_MAX_ASSOCIATIONS;
    while (expired + 1 < history->count &&
           history->items[expired + 1].from.wall_ms < association.from.wall_ms - KEPT_MS) {
        expired++;
    }
    history->count -= expired;
    memmove(history->items, history->items + expired, history->count * sizeof association);
    history->items[history->count++] = association;
}

pw_association pw_associations_latest(const pw_associations *history)
{
    return history->count > 0 ? history->items[history->count - 1] : (pw_association){0};
}

static bool has_begun(const pw_association *association, pw_frame_position frame)
{
    return association->from.boot_id == frame.boot_id ? frame.sequence >= association->from.sequence
                                                      : frame.wall_ms >= association->from.wall_ms;
}

pw_association pw_associations_find(const pw_associations *history, pw_frame_position frame)
{
    for (size_t i = history->count; i-- > 0;) {
        if (has_begun(&history->items[i], frame)) {
            return history->items[i];
        }
    }
    return (pw_association){0};
}

pw_association pw_associations_find_live(const pw_associations *history, pw_frame_position frame)
{
    frame.wall_ms = INT64_MAX;
    return pw_associations_find(history, frame);
}

void pw_associations_shift(pw_associations *history, int64_t step_ms)
{
    for (size_t i = 0; i < history->count; i++) {
        history->items[i].from.wall_ms += step_ms;
    }
}
