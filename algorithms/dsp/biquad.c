#include "algorithms/dsp/biquad.h"

#include <math.h>
#include <stdbool.h>

/* The bilinear transform of an analogue section. `sign` is 1 for low-pass and -1 for high-pass. */
static void design(pw_biquad *filter, double rate_hz, double corner_hz, double q, double sign)
{
    /* A filter that cannot exist gives only NAN. */
    bool exists = corner_hz > 0 && corner_hz < rate_hz / 2 && q > 0;
    double k = exists ? tan(M_PI * corner_hz / rate_hz) : NAN;
    double a0 = 1 + k / q + k * k;
    double gain = (sign > 0 ? k * k : 1) / a0;
    *filter = (pw_biquad){
        .b0 = gain,
        .b1 = 2 * sign * gain,
        .b2 = gain,
        .a1 = 2 * (k * k - 1) / a0,
        .a2 = (1 - k / q + k * k) / a0,
    };
}

void pw_biquad_init_lowpass(pw_biquad *filter, double rate_hz, double corner_hz, double q)
{
    design(filter, rate_hz, corner_hz, q, 1);
}

void pw_biquad_init_highpass(pw_biquad *filter, double rate_hz, double corner_hz, double q)
{
    design(filter, rate_hz, corner_hz, q, -1);
}

void pw_biquad_reset(pw_biquad *filter, double level)
{
    double out = level * (filter->b0 + filter->b1 + filter->b2) / (1 + filter->a1 + filter->a2);
    filter->z1 = out - filter->b0 * level;
    filter->z2 = filter->b2 * level - filter->a2 * out;
}

double pw_biquad_delay(const pw_biquad *filter)
{
    return (1 - filter->a2) / (1 + filter->a1 + filter->a2);
}
