/* The amplitude and phase of a sinusoid. */
#ifndef PW_GATEWAY_CORE_PHASOR_H
#define PW_GATEWAY_CORE_PHASOR_H

#include <math.h>

typedef struct {
    float re;
    float im;
} pw_phasor;

static inline float pw_phasor_size(pw_phasor a)
{
    return sqrtf(a.re * a.re + a.im * a.im);
}

/* Finite even if the divisor is 0. */
static inline pw_phasor pw_phasor_over(pw_phasor a, pw_phasor b)
{
    float scale = 1 / (b.re * b.re + b.im * b.im + 1e-24f);
    return (pw_phasor){(a.re * b.re + a.im * b.im) * scale, (a.im * b.re - a.re * b.im) * scale};
}

static inline void pw_phasor_add(pw_phasor *sum, pw_phasor a, float weight)
{
    sum->re += weight * a.re;
    sum->im += weight * a.im;
}

#endif
