/*
 * Counts falls in SpO2 of at least so many points below its baseline, for at least 10 s. The
 * baseline is the upper quartile of the two minutes before, which the falls themselves hardly move.
 */
#ifndef PW_SERVER_ANALYZE_DESATURATIONS_H
#define PW_SERVER_ANALYZE_DESATURATIONS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    PW_BASELINE_S = 120,
    PW_LEAST_FALL_POINTS = 3,
    PW_FALL_DEPTHS = 2, /* that many points, and one more */
};

/* All zeros is a start. */
typedef struct {
    size_t seconds;
    float recent[PW_BASELINE_S]; /* a ring, with NAN for no value */
    float sorted[PW_BASELINE_S]; /* its values */
    size_t sorted_count;
    unsigned below_s[PW_FALL_DEPTHS];
    bool is_counted[PW_FALL_DEPTHS]; /* a fall counts once, until SpO2 is above the least depth */
    unsigned counts[PW_FALL_DEPTHS];
} pw_desaturations;

/* Once a second, with NAN for no value. */
void pw_desaturations_push(pw_desaturations *self, float spo2_percent);

#endif
