#include "algorithms/dsp/spectrum.h"

#include <assert.h>
#include <math.h>

void pw_fft_init(pw_fft *fft)
{
    size_t size = sizeof fft->plan;
    kiss_fft_alloc(PW_SPECTRUM_SIZE, 0, fft->plan, &size);
    assert(size <= sizeof fft->plan);
    for (size_t i = 0; i < PW_SPECTRUM_SIZE; i++) {
        fft->window[i] = (float)(0.5 - 0.5 * cos(2 * M_PI * ((double)i + 0.5) / PW_SPECTRUM_SIZE));
    }
}

void pw_fft_pair(pw_fft *fft, const float *a, const float *b, size_t count, pw_spectrum *of_a,
                 pw_spectrum *of_b)
{
    if (count == 0 || count > PW_SPECTRUM_SIZE) {
        for (size_t bin = 0; bin < PW_SPECTRUM_BINS; bin++) {
            of_a->re[bin] = of_a->im[bin] = of_b->re[bin] = of_b->im[bin] = NAN;
        }
        return;
    }
    kiss_fft_cpx in[PW_SPECTRUM_SIZE] = {0};
    kiss_fft_cpx out[PW_SPECTRUM_SIZE];
    float stretch = PW_SPECTRUM_SIZE / (float)count;
    float scale = 2 / (float)count;
    for (int i = 0; i < (int)count; i++) {
        float weight = scale * fft->window[(int)(((float)i + 0.5f) * stretch)];
        in[i] = (kiss_fft_cpx){weight * a[i], weight * b[i]};
    }
    kiss_fft((kiss_fft_cfg)(void *)fft->plan, in, out);

    /* A real signal's spectrum mirrors itself, which tells the two apart. */
    for (size_t bin = 0; bin < PW_SPECTRUM_BINS; bin++) {
        kiss_fft_cpx mirror = out[(PW_SPECTRUM_SIZE - bin) % PW_SPECTRUM_SIZE];
        of_a->re[bin] = out[bin].r + mirror.r;
        of_a->im[bin] = out[bin].i - mirror.i;
        of_b->re[bin] = out[bin].i + mirror.i;
        of_b->im[bin] = mirror.r - out[bin].r;
    }
}
