#include "algorithms/dsp/resampler.h"

#include <math.h>
#include <stdbool.h>

/* Shorter than any upstroke of the pulse, so that bridging invents nothing. */
static const double MAX_BRIDGED_S = 0.05;

/* The two sections of a fourth-order Butterworth filter. */
static const double SECTION_Q[2] = {0.5411961001461970, 1.3065629648763764};

void pw_resampler_init(pw_resampler *resampler, double input_hz, double output_hz, double corner_hz)
{
    if (!(input_hz > 0 && output_hz > 0 && corner_hz > 0 && isfinite(input_hz + output_hz))) {
        *resampler = (pw_resampler){.delay_s = NAN, .due = INFINITY};
        return;
    }
    *resampler = (pw_resampler){
        .step = input_hz / output_hz,
        .delay_s = 1 / input_hz, /* interpolation looks one sample ahead */
        .recent = {NAN, NAN, NAN, NAN},
        .max_bridged = (unsigned)(MAX_BRIDGED_S * input_hz),
    };
    for (size_t i = 0; i < 2; i++) {
        pw_biquad *section = &resampler->sections[i];
        pw_biquad_init_lowpass(section, input_hz, fmin(corner_hz, 0.4 * input_hz), SECTION_Q[i]);
        resampler->delay_s += pw_biquad_delay(section) / input_hz;
    }
}

static void start_at(pw_resampler *resampler, double level)
{
    pw_biquad_reset(&resampler->sections[0], level);
    pw_biquad_reset(&resampler->sections[1], level);
    for (size_t i = 0; i < 4; i++) {
        resampler->recent[i] = level;
    }
}

static double filter(pw_resampler *resampler, float sample)
{
    bool in_gap = isnan(resampler->recent[3]);
    if (isfinite(sample)) {
        resampler->held = sample;
        resampler->missing = 0;
    } else if (in_gap || ++resampler->missing > resampler->max_bridged) {
        return NAN;
    }
    if (in_gap) {
        start_at(resampler, sample);
    }
    double half_way = pw_biquad_push(&resampler->sections[0], resampler->held);
    return pw_biquad_push(&resampler->sections[1], half_way);
}

/* The cubic through four samples, `back` of the way from the third to the second. */
static double interpolate(const double *y, double back)
{
    double bend = (1 + back) * (y[0] - 2 * y[1] + y[2]) + (2 - back) * (y[1] - 2 * y[2] + y[3]);
    return y[2] + back * (y[1] - y[2]) - back * (1 - back) * bend * (1.0 / 6);
}

size_t pw_resampler_push(pw_resampler *resampler, const float *input, size_t count, float *output)
{
    double *recent = resampler->recent;
    size_t written = 0;
    for (size_t i = 0; i < count; i++) {
        double newest = filter(resampler, input[i]);
        recent[0] = recent[1];
        recent[1] = recent[2];
        recent[2] = recent[3];
        recent[3] = newest;
        while (resampler->due <= 0) {
            output[written++] = (float)interpolate(recent, -resampler->due);
            resampler->due += resampler->step;
        }
        resampler->due -= 1;
    }
    return written;
}

size_t pw_resampler_fitting(const pw_resampler *resampler, size_t count, size_t room)
{
    /* The first output too many is due so many inputs on, less a margin for rounding. */
    double most = ceil(resampler->due + (double)room * resampler->step - 1e-6);
    return most < (double)count ? (size_t)fmax(most, 0) : count;
}
