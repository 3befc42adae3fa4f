/*
 * Brings a signal to another rate: a fourth-order Butterworth low-pass, then interpolation.
 * Plain data, owned by the caller.
 *
 * Output n stands for the time n / output rate - delay_s after the first input. A gap stays a gap:
 * only a dropout of up to 50 ms is bridged.
 */
#ifndef PW_ALGORITHMS_DSP_RESAMPLER_H
#define PW_ALGORITHMS_DSP_RESAMPLER_H

#include <stddef.h>

#include "algorithms/dsp/biquad.h"

typedef struct {
    double delay_s;

    pw_biquad sections[2];
    double step;      /* input samples from one output to the next */
    double due;       /* input samples from the next input to the next output */
    double recent[4]; /* the last filtered samples, oldest first; NAN in a gap */
    float held;       /* the last input that was present */
    unsigned missing;
    unsigned max_bridged;
} pw_resampler;

/*
 * Keeps the band up to `corner_hz`, or up to 0.4 of the input rate if that is less. Unless all
 * three are finite and above 0, the resampler never writes anything.
 */
void pw_resampler_init(pw_resampler *resampler, double input_hz, double output_hz,
                       double corner_hz);

/*
 * Takes samples, of which any that is not finite is missing, and returns how many it wrote, with
 * NAN for a gap. `output` needs room for count · output rate / input rate + 1, rounded up.
 */
size_t pw_resampler_push(pw_resampler *resampler, const float *input, size_t count, float *output);

/*
 * How many of the next `count` samples can be pushed into an output with `room` places. It is 0 if
 * one sample could overfill it, so the input rate must be above the output rate over `room`.
 */
size_t pw_resampler_fitting(const pw_resampler *resampler, size_t count, size_t room);

#endif
