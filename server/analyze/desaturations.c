#include "server/analyze/desaturations.h"

#include <math.h>
#include <string.h>

enum {
    SHORTEST_FALL_S = 10
};

static size_t place_of(const pw_desaturations *self, float value)
{
    size_t at = 0;
    while (at < self->sorted_count && self->sorted[at] < value) {
        at++;
    }
    return at;
}

static void remember(pw_desaturations *self, float value)
{
    float *oldest = &self->recent[self->seconds % PW_BASELINE_S];
    if (self->seconds++ >= PW_BASELINE_S && !isnan(*oldest)) {
        size_t at = place_of(self, *oldest);
        memmove(&self->sorted[at], &self->sorted[at + 1],
                (--self->sorted_count - at) * sizeof value);
    }
    *oldest = value;
    if (!isnan(value)) {
        size_t at = place_of(self, value);
        memmove(&self->sorted[at + 1], &self->sorted[at],
                (self->sorted_count++ - at) * sizeof value);
        self->sorted[at] = value;
    }
}

void pw_desaturations_push(pw_desaturations *self, float spo2_percent)
{
    float baseline = self->sorted_count > 0 ? self->sorted[self->sorted_count * 3 / 4] : NAN;
    for (size_t depth = 0; depth < PW_FALL_DEPTHS; depth++) {
        bool is_below = baseline - spo2_percent >= (float)(PW_LEAST_FALL_POINTS + depth);
        self->below_s[depth] = is_below ? self->below_s[depth] + 1 : 0;
        self->is_counted[depth] &= self->below_s[0] > 0;
        if (self->below_s[depth] >= SHORTEST_FALL_S && !self->is_counted[depth]) {
            self->is_counted[depth] = true;
            self->counts[depth]++;
        }
    }
    remember(self, spo2_percent);
}
