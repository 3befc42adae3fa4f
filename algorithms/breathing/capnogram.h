/*
 * Breaths, their rate and end-tidal CO₂ from a capnogram. Plain data, with no heap.
 *
 * A breath is a rise of the wave and the fall that follows it. Its end-tidal value is its peak.
 */
#ifndef PW_ALGORITHMS_BREATHING_CAPNOGRAM_H
#define PW_ALGORITHMS_BREATHING_CAPNOGRAM_H

#include <stdbool.h>
#include <stddef.h>

enum {
    PW_CAPNOGRAM_MIN_RATE_HZ = 10,
    PW_CAPNOGRAM_BREATHS = 6, /* over which the rate is taken */
};

typedef struct {
    /* Results. The two values are NAN until there are breaths, and the first again in apnoea. */
    float end_tidal_mmhg;
    float rate_per_min;
    double breathless_s;
    bool breathes;
    bool apnoea; /* breaths were seen, and have stopped */
    bool in_gap;

    double period_s;
    double time_s;
    double missing_s;
    bool exhaling;
    float trough_mmhg;
    float peak_mmhg;
    size_t breath_count;
    struct {
        double ended_s;
        float peak_mmhg;
    } breaths[PW_CAPNOGRAM_BREATHS]; /* the latest first */
} pw_capnogram;

void pw_capnogram_init(pw_capnogram *capnogram, double rate_hz);

/* A missing sample is NAN. */
void pw_capnogram_push(pw_capnogram *capnogram, const float *samples_mmhg, size_t count);

#endif
