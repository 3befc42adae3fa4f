/* The steady rhythms in a wave, as the lines of its spectrum. Plain data. */
#ifndef PW_ALGORITHMS_PULSE_LINES_H
#define PW_ALGORITHMS_PULSE_LINES_H

#include <stddef.h>

#include "algorithms/dsp/spectrum.h"
#include "algorithms/pulse/upstrokes.h"

enum {
    PW_LINES_DECIMATION = 4, /* from PW_PULSE_HZ, so that a spectrum spans 16.4 s */
    PW_MAX_LINES = PW_SPECTRUM_BINS / 2,
};

typedef struct {
    float per_min;
    float amplitude;
    float prominence; /* its amplitude over that of the spectrum around it */
    float phase;      /* of a cosine at the middle of the window, in radians */
} pw_spectral_line;

typedef struct {
    float tolerance_per_min; /* rates that are closer cannot be told apart */
    size_t count;
    pw_spectral_line lines[PW_MAX_LINES]; /* every peak from 36 a minute, the slowest first */
} pw_spectral_lines;

/* Takes from 64 to PW_SPECTRUM_SIZE decimated samples. */
void pw_spectral_lines_find(pw_spectral_lines *found, pw_fft *fft, const float *wave, size_t count);

/* The strongest line within the tolerance that has this prominence; NULL if there is none. */
const pw_spectral_line *pw_spectral_line_near(const pw_spectral_lines *found, float per_min,
                                              float min_prominence);

#endif
