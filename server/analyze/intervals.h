/* The variability of the intervals between normal beats, over a whole recording. */
#ifndef PW_SERVER_ANALYZE_INTERVALS_H
#define PW_SERVER_ANALYZE_INTERVALS_H

#include <stdbool.h>
#include <stddef.h>

/* All zeros is a start. */
typedef struct {
    size_t beat_count;
    double last_beat_s;
    bool last_was_normal;
    double last_interval_ms; /* 0 unless the latest beat ended a normal interval */
    size_t count;            /* of normal intervals */
    double mean_ms;
    double squares;    /* about the mean, in ms² */
    size_t pair_count; /* of normal intervals that share a beat */
    double difference_squares;
    size_t pairs_over_50_ms;
} pw_normal_intervals;

void pw_normal_intervals_push(pw_normal_intervals *self, double time_s, bool is_normal,
                              bool follows_gap);

/* Each is NAN if there are too few intervals. */
double pw_sdnn_ms(const pw_normal_intervals *self);
double pw_rmssd_ms(const pw_normal_intervals *self);
double pw_pnn50_percent(const pw_normal_intervals *self);

#endif
