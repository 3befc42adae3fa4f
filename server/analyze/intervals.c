#include "server/analyze/intervals.h"

#include <math.h>

/* Longer than this is a pause or a lost beat, and no interval of a rhythm. */
static const double LONGEST_INTERVAL_MS = 3000;

void pw_normal_intervals_push(pw_normal_intervals *self, double time_s, bool is_normal,
                              bool follows_gap)
{
    /* In whole milliseconds, as the table of beats has them, so that a reader can repeat this. */
    double interval_ms = rint(time_s * 1000) - rint(self->last_beat_s * 1000);
    bool counts = is_normal && self->last_was_normal && !follows_gap && interval_ms > 0 &&
                  interval_ms <= LONGEST_INTERVAL_MS;
    if (counts) {
        double deviation = interval_ms - self->mean_ms;
        self->mean_ms += deviation / (double)++self->count;
        self->squares += deviation * (interval_ms - self->mean_ms);
    }
    if (counts && self->last_interval_ms > 0) {
        double difference = interval_ms - self->last_interval_ms;
        self->pair_count++;
        self->difference_squares += difference * difference;
        self->pairs_over_50_ms += fabs(difference) > 50;
    }
    self->beat_count++;
    self->last_beat_s = time_s;
    self->last_was_normal = is_normal;
    self->last_interval_ms = counts ? interval_ms : 0;
}

double pw_sdnn_ms(const pw_normal_intervals *self)
{
    return self->count > 1 ? sqrt(self->squares / (double)(self->count - 1)) : NAN;
}

double pw_rmssd_ms(const pw_normal_intervals *self)
{
    return self->pair_count > 0 ? sqrt(self->difference_squares / (double)self->pair_count) : NAN;
}

double pw_pnn50_percent(const pw_normal_intervals *self)
{
    return self->pair_count > 0 ? 100.0 * (double)self->pairs_over_50_ms / (double)self->pair_count
                                : NAN;
}
