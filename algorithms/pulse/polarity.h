/*
 * Notices a pulse wave that is upside down, as when raw light is taken for a processed pleth. A
 * pulse rises faster than it falls, and its crests are narrower than its troughs, so both its
 * slopes and its values are skewed upwards. Plain data, owned by the caller. All zeros is ready.
 */
#ifndef PW_ALGORITHMS_PULSE_POLARITY_H
#define PW_ALGORITHMS_PULSE_POLARITY_H

#include <stdbool.h>

enum {
    PW_POLARITY_BLOCK = 125, /* samples at PW_PULSE_HZ: each has one vote, so a jolt has no more */
};

typedef struct {
    bool inverted;
    int votes; /* for "upright", less those against */
} pw_polarity;

/* Takes the next block. A wave is found inverted only while it passes for a pulse. */
void pw_polarity_push(pw_polarity *polarity, const float block[PW_POLARITY_BLOCK], bool pulsing);

#endif
